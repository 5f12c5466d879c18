"""Every address that the server answers, below its key."""

from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from fishdsl.page import trying
from fishdsl.page.calls import call

_STATIC = {file.name: file for file in (Path(__file__).parent / "static").iterdir()}
# Stated here because Windows takes them from its registry, where .js may be plain text.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def _static(request: Request) -> Response:
    file = _STATIC.get(request.path_params.get("name", "index.html"))
    if file is None:
        return Response(status_code=404)
    return Response(file.read_bytes(), media_type=_TYPES.get(file.suffix))


ROUTES = [
    Route("/", _static),
    Route("/static/{name}", _static),
    call("state", trying.state),
    call("open", trying.open_file),
]
