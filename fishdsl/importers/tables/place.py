"""Where a source's files lie, and how a scenario in another folder names them."""

import os
import posixpath

from fishdsl.importers.draft import Draft
from fishdsl.importers.source import Source
from fishdsl.reading.files import beside


def folder_of(source: Source) -> str:
    """The source itself, or the folder that holds it."""
    if os.path.isdir(source.path):
        return os.path.dirname(os.path.join(source.path, ""))
    return os.path.dirname(source.path)


def title_of(source: Source) -> str:
    """The name of that folder, which is the nearest that such files come to naming their stock."""
    return os.path.basename(os.path.abspath(folder_of(source)))


def path_to(draft: Draft, name: str = "") -> str:
    """How the scenario names a file of the source's folder, or that folder itself."""
    folder = folder_of(draft.source)
    route = _route(os.path.realpath(draft.folder), os.path.realpath(folder))
    if name and route == ".":
        route = ""
    scenario = os.path.join(draft.folder, draft.stem)
    for path, content in draft.source.files.contents.items():
        if os.path.normpath(os.path.dirname(path)) == os.path.normpath(folder):
            written = posixpath.join(route, os.path.basename(path))
            draft.in_place[beside(scenario, written)] = content
    return posixpath.join(route, name) if name else route


def _route(start: str, end: str) -> str:
    """Relative where the two share a folder, so that they can be moved together."""
    try:
        shared = os.path.commonpath([start, end])
    except ValueError:  # they are on different drives
        shared = ""
    route = end if shared == os.path.dirname(shared) else os.path.relpath(end, start)
    return route.replace(os.sep, "/")
