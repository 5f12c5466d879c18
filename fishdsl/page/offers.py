"""What the page offers to start from: the files of the folder, and the examples."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from fishdsl.importers.examples import example_named, files_to_copy, shipped_examples
from fishdsl.importers.kinds import KINDS
from fishdsl.importers.source import Source
from fishdsl.limits import DATA_BYTES
from fishdsl.page.folder import Folder
from fishdsl.page.session import Session
from fishdsl.problems import RequestError, ScenarioError
from fishdsl.reading.file_sets import USUAL_NAMES
from fishdsl.reading.files import Files
from fishdsl.reading.yaml_file import read_yaml

_SCENARIO_ENDINGS = (".yaml", ".yml")
_DATA_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_IMPORT_ENDINGS = (".inp", ".sso", ".csv", ".txt", ".dat", ".idx", ".ind", ".low")
_PARTS_OF_A_SET = {name for names in USUAL_NAMES.values() for name in names}
_DEEPEST = 2
_MOST_FOLDERS = 100
_MOST_FILES = 200  # of each sort, since the folder may be someone's whole home


def is_data_file(name: str) -> bool:
    """Notepad may save a scenario as NAME.yaml.txt."""
    name = name.lower()
    return name.endswith(_DATA_ENDINGS) and not Path(name).stem.endswith(_SCENARIO_ENDINGS)


def address_showing(address: str, data_file: str) -> str:
    """The page's address, with a data file of its folder picked."""
    return f"{address}#{urlencode({'data': os.path.basename(data_file)}, errors='replace')}"


def offers(session: Session) -> dict[str, Any]:
    folder = session.folder
    return {
        "folder": str(folder.root),
        "scenarios": list(_scenarios(folder)),
        "examples": [
            {"name": name, "title": _title(path.read_bytes(), name)}
            for name, path in shipped_examples().items()
        ],
        "data": _names(folder, _DATA_ENDINGS),
    }


def importable(session: Session) -> list[dict[str, str]]:
    """Apart from the other offers, since it looks into every file."""
    folder = session.folder
    names = _names(folder, _IMPORT_ENDINGS)
    singles = [name for name in names if os.path.basename(name).lower() not in _PARTS_OF_A_SET]
    kinds = {name: kind for name in singles if (kind := _kind(folder, name))}
    offered_by_file = set(map(os.path.dirname, kinds))
    for place in sorted(set(map(os.path.dirname, names)) - offered_by_file):
        if kind := _kind(folder, place or "."):
            kinds[place or "."] = kind
    return [{"name": name, "kind": kind} for name, kind in kinds.items()]


def copy_example(session: Session, example: str) -> dict[str, str]:
    folder, source = session.folder, example_named(example)
    name = free_name(folder, source.stem)
    contents = files_to_copy(
        source, Path(folder.path(name)), read=lambda path: folder.read(str(path), DATA_BYTES)
    )
    folder.create({str(path): content for path, content in contents.items()})
    return {"name": name}


def free_name(folder: Folder, stem: str) -> str:
    names = (f"{stem}.yaml" if number == 1 else f"{stem}_{number}.yaml" for number in count(1))
    return next(name for name in names if not os.path.lexists(folder.path(name)))


def check_scenario_name(name: str) -> None:
    if not name.lower().endswith(_SCENARIO_ENDINGS) or "/" in name or "\\" in name:
        raise RequestError("Give the new scenario a name that ends in .yaml, without a folder.")


def _scenarios(folder: Folder) -> Iterator[dict[str, str]]:
    for name in _names(folder, _SCENARIO_ENDINGS):
        with suppress(RequestError):
            if (title := _title(folder.read(folder.path(name)), name)) is not None:
                yield {"name": name, "title": title}


def _title(content: bytes, name: str) -> str | None:
    """None for the YAML of some other program. A broken file is offered, to show its fault."""
    try:
        tree = read_yaml(content, name, [], [])
    except ScenarioError:
        return ""
    if not (tree.child("fishdsl") or tree.child("extends")):
        return None
    title = tree.child("name")
    return title.value if title and isinstance(title.value, str) else ""


def _kind(folder: Folder, name: str) -> str | None:
    source = Source(folder.path(name), Files(folder.fetch))
    with suppress(ScenarioError):  # a folder may hold anything
        return next((kind.description for kind in KINDS if kind.recognises(source)), None)
    return None


def _names(folder: Folder, endings: tuple[str, ...]) -> list[str]:
    names = (name for name in _walk(folder) if name.lower().endswith(endings))
    return list(islice((name for name in names if folder.holds(folder.path(name))), _MOST_FILES))


def _walk(folder: Folder) -> Iterator[str]:
    """Without hidden files, Excel's lock files, and names that are not text."""
    for place, inner, files in islice(os.walk(folder.root), _MOST_FOLDERS):
        relative = Path(place).relative_to(folder.root)
        inner[:] = sorted(filter(_is_shown, inner)) if len(relative.parts) < _DEEPEST else []
        yield from ((relative / file).as_posix() for file in sorted(filter(_is_shown, files)))


def _is_shown(name: str) -> bool:
    return not name.startswith((".", "~$")) and not any("\ud800" <= c <= "\udfff" for c in name)
