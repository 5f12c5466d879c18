"""Every address that the server answers, below its key."""

from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from fishdsl.page import downloads, saving, trying
from fishdsl.page.calls import call
from fishdsl.page.start_routes import START_ROUTES
from fishdsl.report import render

_STATIC = {file.name: file for file in (Path(__file__).parent / "static").iterdir()}
_STATIC["report.css"] = Path(render.__file__).parent / "report.css"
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
    *START_ROUTES,
    call("state", trying.state),
    call("wait", trying.wait),
    call("change", trying.change),
    call("open", trying.open_file),
    call("discard", trying.discard),
    call("reload", trying.reload),
    call("changed_on_disk", trying.changed_on_disk),
    call("save", saving.save),
    call("save_variant", saving.save_variant),
    call("figure", downloads.figure),
    call("report", downloads.report),
    call("workbook", downloads.workbook),
]
