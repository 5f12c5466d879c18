"""Serve a session's page, to this machine alone."""

import secrets
import socket

import uvicorn
from starlette.applications import Starlette
from starlette.routing import Mount

from fishdsl.page.guards import Guards
from fishdsl.page.routes import ROUTES
from fishdsl.page.session import Session
from fishdsl.problems import RequestError

_LOOPBACK = "127.0.0.1"


class _Uvicorn(uvicorn.Server):
    session: Session

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self.session.close()  # first, so that no request is left waiting for a drawing
        await super().shutdown(sockets)


class Server:
    """It listens from the moment that it is made, so its address can be opened before `run`."""

    def __init__(self, session: Session, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((_LOOPBACK, port))
        except OSError:
            raise RequestError(
                f"Port {port} is taken or not allowed. Leave out --port to use a free one."
            ) from None
        # Without this a small answer waits 40 ms for the browser to acknowledge its headers.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, key = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        host = _LOOPBACK if port == 80 else f"{_LOOPBACK}:{port}"  # as browsers write it
        self.address = f"http://{host}/{key}/"
        app = Starlette(routes=[Mount(f"/{key}", routes=ROUTES)])
        app.state.session = session
        self._server = _Uvicorn(
            uvicorn.Config(
                Guards(app, host=host, key=key),
                http="h11",
                ws="none",
                lifespan="off",
                proxy_headers=False,
                log_level="error",
                timeout_graceful_shutdown=10,
            )
        )
        self._server.session = session

    def run(self) -> None:
        """Until `stop`, or Ctrl+C."""
        self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True
