"""Refuse every request that is not from our own page, before any route sees it."""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fishdsl.limits import MEGABYTE

REQUEST_BYTES = MEGABYTE

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # the address holds the key
    "X-Content-Type-Options": "nosniff",
}


class Guards:
    """The key is the first part of every path, so relative addresses carry it and no cookie does.

    A cookie would be sent to every other port of this machine.
    """

    def __init__(self, app: ASGIApp, *, host: str, key: str) -> None:
        self._app, self._host, self._key = app, host, key

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        answer = self._refusal(scope) or self._app
        await answer(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        if headers.getlist("host") != [self._host]:
            return PlainTextResponse("Use the address that `fishdsl open` printed.", 403)
        if headers.getlist("origin") not in ([], [f"http://{self._host}"]):
            return PlainTextResponse("Only the page itself may ask.", 403)
        key = scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(key.encode(errors="replace"), self._key.encode()):
            return PlainTextResponse("Use the whole address that `fishdsl open` printed.", 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("A request must state its length.", 411)
        if int(headers.get("content-length", 0)) > REQUEST_BYTES:
            limit = REQUEST_BYTES // MEGABYTE
            return PlainTextResponse(f"The request is over the limit of {limit} MB.", 413)
        return None
