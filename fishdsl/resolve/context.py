"""What the steps of resolving share: the file as written, and a log of what they find."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from fishdsl.problems import AlreadyReported, KeyPath, Problem, ScenarioError, dotted, problem_at
from fishdsl.reading.files import Files, beside
from fishdsl.reading.tree import Node
from fishdsl.resolve.units import Units, unit_word
from fishdsl.spec.scenario import Written
from fishdsl.spec.validation import Faulty
from fishdsl.spec.values import FromEstimate
from fishdsl.text import listed, quoted, suggestion

if TYPE_CHECKING:
    from fishdsl.estimators import Estimate
    from fishdsl.reading.request import TableRequest
    from fishdsl.reading.table import Table
    from fishdsl.resolve.data.account import Account
    from fishdsl.resolve.data.columns import Columns

T = TypeVar("T")


class Resolved(NamedTuple):
    """What a key came to, as plain values that could be written in its place."""

    value: Any
    how: str  # "written", "default", "curve", "file" or "estimate"
    detail: str = ""


@dataclass(eq=False, repr=False)
class Findings:
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    conventions: list[str] = field(default_factory=list)
    resolved: dict[KeyPath, Resolved] = field(default_factory=dict)
    tables: "dict[KeyPath, Columns]" = field(default_factory=dict)
    estimates: "dict[str, Estimate]" = field(default_factory=dict)
    heading_units: dict[str, str] = field(default_factory=dict)  # where `units` is silent
    drawn: set[KeyPath] = field(default_factory=set)  # values drawn from an estimate's error
    kept: set[KeyPath] = field(default_factory=set)  # curves that no numbers at age can replace
    readings: "dict[KeyPath, Account]" = field(default_factory=dict)  # how each file was read
    # The file and what was wanted of it, by the key that names it, even if the reading failed.
    requests: "dict[KeyPath, tuple[str, TableRequest]]" = field(default_factory=dict)
    served: dict[str, Any] = field(default_factory=dict)  # the stock's keys that its `from` fills

    def with_served_keys(self, written: Written) -> Written:
        """The file as if each key that `stock.from` serves had been written out."""
        if not self.served or written.stock is None:
            return written
        return written.model_copy(update={"stock": written.stock.model_copy(update=self.served)})

    def read_as_plain(self) -> dict[str, dict[str, Any]]:
        """How each table outside `estimates` was read, by its dotted path, for the JSON result."""
        return {
            dotted(path): account.as_plain()
            for path, account in self.readings.items()
            if path[0] != "estimates"
        }

    def take_in(self, other: "Findings") -> None:
        for name, found in vars(other).items():
            mine = getattr(self, name)
            mine.extend(found) if isinstance(mine, list) else mine.update(found)


@dataclass(eq=False, repr=False)
class Context:
    tree: Node
    written: Written
    files: Files
    found: Findings
    tables_read: "dict[str, Table]" = field(default_factory=dict)  # estimates often share a file

    @cached_property
    def units(self) -> Units:
        """Faulty units are reported elsewhere; stand-ins let the other checks go on."""
        stand_in = Units(None, None, "t", "fish")
        with self.attempt():
            return Units._make(unit_word(getattr(self.written.units, n)) for n in Units._fields)
        return stand_in

    def attempt(self) -> "_Attempt":
        """Log what goes wrong in a step and go on, so that one pass finds every problem."""
        return _Attempt(self.found.errors)

    def problem(self, path: KeyPath, text: str, mend: str = "") -> Problem:
        return problem_at(self.tree.locate(path), path, text, mend)

    def error(self, path: KeyPath, text: str, mend: str = "") -> ScenarioError:
        return ScenarioError([self.problem(path, text, mend)])

    def warn(self, path: KeyPath, text: str, mend: str = "") -> None:
        self.found.warnings.append(self.problem(path, text, mend))

    def record(self, path: KeyPath, value: Any, how: str, detail: str = "") -> None:
        self.found.resolved[path] = Resolved(value, how, detail)

    def length_mend(self, path: KeyPath, too_many: bool, otherwise: str) -> str:
        if too_many and self.tree.nearest(path).tight_commas:
            return (
                "Thousands separators or decimal commas are the likely cause: every comma "
                "starts a new value. Write 45877811 and 0.25."
            )
        return otherwise

    def read_file(self, path: KeyPath, written: str, limit: int) -> tuple[bytes, str]:
        """The content and path of a file that is named at this key."""
        position = self.tree.locate(path)
        file = beside(position.file, written)
        return self.files.read(file, limit, position), file

    def estimate(
        self, path: KeyPath, source: FromEstimate, wanted: str, *methods: str
    ) -> "Estimate":
        """The estimate that a `from` names, if it gives what this place needs."""
        name, at, analyses = source.from_, (*path, "from"), self.written.estimates
        if name not in analyses:
            mend = suggestion(name, analyses) or "Add it under `estimates`."
            raise self.error(at, f"names {quoted(name)}, but no estimate is called that.", mend)
        method = getattr(sound(analyses[name]), "method", "")
        if method not in methods:
            text = f"needs {wanted}, but {quoted(name)} is a {method} estimate."
            mend = f"Name an estimate whose method is {listed(methods, 'or')}." if methods else ""
            if path == ("stock", "current_f"):
                mend = f"For an estimate of Z, write `{{z: {{from: {name}}}}}`."
            raise ScenarioError([Problem(self.tree.locate(at), f"{dotted(path)} {text}", mend)])
        return needed(self.found.estimates.get(name))

    def draws_estimates(self) -> bool:
        return bool(self.written.uncertainty and self.written.uncertainty.estimates)


class _Attempt(NamedTuple):
    errors: list[Problem]

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if isinstance(error, ScenarioError):
            self.errors.extend(error.problems)
        return isinstance(error, ScenarioError | AlreadyReported)


def sound(entry: T) -> T:
    if isinstance(entry, Faulty):
        raise AlreadyReported
    return entry


def needed(value: T | None) -> T:
    """A value that an earlier step should have made; if it failed, that has been reported."""
    if value is None:
        raise AlreadyReported
    return value
