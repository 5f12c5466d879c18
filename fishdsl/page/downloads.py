"""The calls that give a figure, the report and the workbook of what the page shows."""

from starlette.responses import Response

from fishdsl.page.session import Session
from fishdsl.page.sheet import figures_of
from fishdsl.page.trying import LanguageCode
from fishdsl.report.content.for_export import for_export
from fishdsl.report.content.for_report import for_report
from fishdsl.translation import Language

_DOWNLOAD = "application/octet-stream"


def figure(session: Session, version: int, language: LanguageCode, index: int) -> str | None:
    """As SVG, unless a newer result has come."""
    good = session.status.good
    if good is None or good.version != version:
        return None
    figures = figures_of(good.result)
    if not 0 <= index < len(figures):
        return None
    svg = session.easel.svg(figures[index], Language(language), lambda: session.status.good is good)
    return svg.decode() if svg else None


def report(session: Session, version: int, language: LanguageCode) -> Response:
    _, good = session.shown(version)
    content = session.easel.report(for_report(good.result), Language(language))
    return Response(content, media_type=_DOWNLOAD)


def workbook(session: Session, version: int, language: LanguageCode) -> Response:
    from fishdsl.report.render import export

    _, good = session.shown(version)
    content = export.workbook(for_export(good.result), Language(language))
    return Response(content, media_type=_DOWNLOAD)
