"""The result of every estimator."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial, wraps
from types import MappingProxyType
from typing import Any, ParamSpec

import numpy as np

from fishdsl.arrays import FloatArray, IntArray

Arguments = ParamSpec("Arguments")

_MOST_POINTS = 1_500
_WARNINGS: ContextVar[list[list[str]]] = ContextVar("warnings")


class EstimationError(ValueError):
    """The data do not allow this estimate."""

    def __init__(
        self,
        message: str,
        mend: str = "",
        *,
        key: str = "",
        row: int | None = None,
        column: str = "",
    ):
        super().__init__(f"{message} {mend}".strip())
        self.message, self.mend = message, mend
        self.key = key  # the argument to change, where one would help
        self.row = row  # the index of the row at fault, where there is one
        self.column = column  # and its column
        self.warnings: tuple[str, ...] = ()  # that were drawn before it, and may explain it


@dataclass(frozen=True)
class LeftOut:
    reason: str
    rows: IntArray


@dataclass(frozen=True)
class Fitted:
    """The data and the fit, for a plot. A large sample is thinned evenly."""

    x_name: str
    y_name: str
    x: FloatArray
    observed: FloatArray
    curve_x: FloatArray
    curve: FloatArray

    def __post_init__(self) -> None:
        if self.x.size > _MOST_POINTS:
            keep = np.linspace(0, self.x.size - 1, _MOST_POINTS).astype(int)
            object.__setattr__(self, "x", self.x[keep])
            object.__setattr__(self, "observed", self.observed[keep])


@dataclass(frozen=True)
class Estimate:
    """Named results, read as `estimate.z` or `estimate["lambda"]`.

    `X_se` and the 95% `X_interval` stand beside each fitted `X`. Where one cannot be had it is
    None, and `reason` says why.
    """

    method: str
    results: Mapping[str, Any]
    rows_used: int = 0
    left_out: tuple[LeftOut, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # choices that the method made
    fitted: Fitted | None = field(default=None, repr=False)
    read: Mapping[str, Any] | None = field(default=None, repr=False)  # how its data files were read

    def __post_init__(self) -> None:
        object.__setattr__(self, "results", MappingProxyType(_frozen(dict(self.results))))

    def __getitem__(self, name: str) -> Any:
        return self.results[name]

    def __getattr__(self, name: str) -> Any:
        results = self.__dict__.get("results", {})
        if name.removesuffix("_") not in results:
            raise AttributeError(f"{name!r} is not among the results: {', '.join(results)}")
        return results[name.removesuffix("_")]

    def __reduce__(self) -> tuple[Any, ...]:
        """The read-only view of the results cannot be pickled, so it is made again."""
        arguments: dict[str, Any] = vars(self) | {"results": dict(self.results)}
        return partial(type(self), **arguments), ()


def _frozen(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _frozen(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        value = value.copy()
        value.flags.writeable = False
        return value
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    return value.item() if isinstance(value, np.generic) else value


def warning_list() -> list[str]:
    """A new list for warnings, which an error of the running estimator will carry."""
    warnings: list[str] = []
    _WARNINGS.get([]).append(warnings)
    return warnings


def estimator(function: Callable[Arguments, Estimate]) -> Callable[Arguments, Estimate]:
    """Turn arithmetic that breaks down on degenerate data into an EstimationError.

    Any such error carries the warnings that were drawn before it.
    """

    def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Estimate:
        try:
            with np.errstate(all="ignore"):
                estimate = function(*arguments, **keywords)
            values = (v for v in estimate.results.values() if isinstance(v, float | np.ndarray))
            if all(np.isfinite(value).all() for value in values):
                return estimate
        except (np.linalg.LinAlgError, ArithmeticError):
            pass
        raise EstimationError(
            "These data do not determine the estimate.", "Check that they vary, and their units."
        )

    @wraps(function)
    def explained(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Estimate:
        lists: list[list[str]] = []
        outer = _WARNINGS.set(lists)
        try:
            return guarded(*arguments, **keywords)
        except EstimationError as error:
            error.warnings += tuple(warning for drawn in lists for warning in drawn)
            raise
        finally:
            _WARNINGS.reset(outer)

    return explained
