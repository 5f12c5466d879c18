"""Resolve the `dynamics` section."""

from typing import Any

import numpy as np

from fishdsl import limits
from fishdsl.engine import curves
from fishdsl.engine.composite import BySsb, Mixture
from fishdsl.engine.noise import FitError
from fishdsl.engine.per_recruit import unfished
from fishdsl.engine.renewal import Dynamics
from fishdsl.engine.start import Start
from fishdsl.engine.timeline import ALWAYS, Timeline
from fishdsl.phrases import phrase
from fishdsl.problems import KeyPath
from fishdsl.records import record
from fishdsl.resolve.context import Context
from fishdsl.resolve.data.past_values import recruits_of, recruits_to_draw
from fishdsl.resolve.scenario import ssb_unit
from fishdsl.resolve.shares import check_shares
from fishdsl.resolve.stock.fit_errors import fit_error
from fishdsl.resolve.stock.fitted_dynamics import spelt_out
from fishdsl.resolve.stock.leslie import resolve_leslie
from fishdsl.resolve.stock.noise import Noise, with_noise
from fishdsl.resolve.stock.stock import first_season
from fishdsl.resolve.years import number_timeline, timeline
from fishdsl.seasons.recipe import Recipe
from fishdsl.spec import dynamics as spec
from fishdsl.spec.base import adapter
from fishdsl.spec.from_history import PastRecruits, PastRecruitsToDraw
from fishdsl.text import amount, listed, quoted, suggestion

_SLIP_OF_UNITS = 200  # a ratio that thousands mistaken for fish would pass


@record
class DynamicsReader:
    context: Context
    recipe: Recipe
    start: Start | None

    def entry(self, path: KeyPath, written: spec.Entry) -> Dynamics:
        shared = self.context.written.uncertainty
        noise = None
        if shared and shared.recruitment:
            noise = Noise(("uncertainty", "recruitment"), shared.recruitment)
        dynamics = self._dynamics(path, written, noise)
        if isinstance(dynamics.renewal, curves.Curve) and not dynamics.renewal.is_unlimited:
            self._check_scale(path, dynamics.renewal)
        return dynamics if written.weight is None else dynamics._replace(weight=written.weight)

    def _dynamics(self, path: KeyPath, written: Any, noise: Noise | None) -> Dynamics:
        """`noise` is that which serves where the entry has none of its own."""
        context, first_year = self.context, self.start.year if self.start else None
        if len(path) > 2 and written.weight is not None:
            mend = "A mixture's parts take `probabilities`."
            raise context.error((*path, "weight"), "is only for a whole entry of `dynamics`.", mend)
        if own := getattr(written, "recruitment", None):
            noise = Noise((*path, "recruitment"), own)
        if isinstance(written, spec.EstimatedDynamics):
            plain = spelt_out(context, path, written, noise.written if noise else None)
            context.record(path, plain, "estimate", written.from_)
            written = adapter(spec.Dynamics).validate_python(plain)
            if written.recruitment:
                noise = Noise((*path, "recruitment"), written.recruitment)
        if isinstance(written, spec.Resample):
            return Dynamics(self._resample(path, written))
        if isinstance(written, spec.BySsb):
            below = self._dynamics((*path, "below"), written.below, noise)
            above = self._dynamics((*path, "above"), written.above, noise)
            return Dynamics(BySsb((below, above), written.breakpoint))
        if isinstance(written, spec.Mixture):
            if len(written.parts) > limits.MIXTURE_PARTS:
                text = f"passes the limit of {limits.MIXTURE_PARTS} entries."
                raise context.error((*path, "parts"), text)
            parts = (
                self._dynamics((*path, "parts", k), v, noise) for k, v in written.parts.items()
            )
            return Dynamics(Mixture(tuple(parts), self._chances(path, written)))
        if not isinstance(written, spec.Leslie):
            dynamics = Dynamics(
                self._curve(path, written), fit_error=self._fit_error(path, written)
            )
        elif len(path) > 2:
            raise context.error(path, "gives Leslie dynamics, which cannot be part of another.")
        elif written.alpha and self.start and self.start.lacks_recruits:
            text = f"has crowding, so it cannot give the recruits of {first_year} from SSB alone."
            raise context.error(path, text, "Give them under `projection.known_recruits`.")
        else:
            dynamics = resolve_leslie(context, path, written, first_season(self.recipe, first_year))
        if noise is None:
            return dynamics
        return with_noise(
            context, dynamics, noise, self.start.first_drawn_year if self.start else None
        )

    def _fit_error(self, path: KeyPath, written: Any) -> FitError | None:
        if (source := getattr(written, "error", None)) is None:
            return None
        fit = self.context.estimate((*path, "error"), source, "a fitted curve", "stock_recruit")
        if fit.model != written.model:
            text = f"is that of a {fit.model} curve, and this is a {written.model} one."
            raise self.context.error((*path, "error"), text)
        return fit_error(self.context, path, source, fit, np.eye(2))

    @property
    def _first_year_renewed(self) -> int | None:
        """The first whose recruits are not among the starting numbers."""
        return self.start.first_renewed_year if self.start else None

    def _constant(self, path: KeyPath, written: spec.Constant) -> curves.Constant:
        def read(at: KeyPath, source: float | PastRecruits) -> float:
            return recruits_of(self.context, at, source, self.recipe.stock.ages[0])

        path, recruits = (*path, "recruits"), written.recruits
        if not isinstance(recruits, spec.RecruitsByYear):
            return curves.Constant(Timeline.always(read(path, recruits)))
        by_year = timeline(self.context, path, recruits.by_year, read, self._first_year_renewed)
        return curves.Constant(Timeline(by_year.years, by_year.values))

    def _resample(self, path: KeyPath, written: spec.Resample) -> curves.Resample:
        values = written.recruits or written.recruits_per_ssb or []
        if isinstance(values, PastRecruitsToDraw):
            first_age = self.recipe.stock.ages[0]
            values = recruits_to_draw(self.context, (*path, "recruits"), values, first_age)
        past = np.sort(values)
        mean = curves.Resample.mean_of(past, interpolate=written.interpolate)
        curve: curves.Curve = curves.Constant(Timeline.always(mean))
        if written.recruits_per_ssb:
            curve = curves.Proportional(mean)
        elif written.breakpoint:
            curve = curves.HockeyStick(mean, written.breakpoint)
        return curves.Resample(past, written.interpolate, mean, curve)

    def _curve(self, path: KeyPath, written: Any) -> curves.Curve:
        if isinstance(written, spec.Constant):
            return self._constant(path, written)
        if isinstance(written, spec.HockeyStick):
            return curves.HockeyStick(written.plateau, written.breakpoint)
        if isinstance(written, spec.Shepherd):
            return curves.Shepherd(written.a, written.b, written.power)
        model = curves.Ricker if isinstance(written, spec.Ricker) else curves.BevertonHolt
        if written.steepness is None:
            return model(written.a, written.b)
        ssb0 = written.r0 * float(unfished(self.recipe.seasons.central.last).ssb[0])
        return model.from_steepness(written.steepness, written.r0, ssb0)

    def _chances(self, path: KeyPath, written: spec.Mixture) -> Timeline[tuple[float, ...]]:
        context, path = self.context, (*path, "probabilities")
        for name in written.probabilities.keys() - written.parts.keys():
            text = f"There is no part {quoted(name)}."
            raise context.error((*path, name), text, suggestion(name, written.parts))
        if lacking := [name for name in written.parts if name not in written.probabilities]:
            raise context.error(
                path, f"has no chance for {listed(map(quoted, lacking))}.", "Add it."
            )
        parts = [
            number_timeline(
                context, (*path, name), written.probabilities[name], self._first_year_renewed
            )
            for name in written.parts
        ]
        years = {year for part in parts for year in part.years} - {ALWAYS} or {ALWAYS}
        by_year = {year: [part.at(year) for part in parts] for year in sorted(years)}
        for year, chances in by_year.items():
            check_shares(context, path, chances, "" if year == ALWAYS else f" in {year}")
        return Timeline.of(
            {year: tuple(c / sum(own) for c in own) for year, own in by_year.items()}
        )

    def _check_scale(self, path: KeyPath, curve: curves.Curve) -> None:
        context, life = self.context, unfished(self.recipe.seasons.central.last)
        r0 = float(curve.equilibrium(life).recruits[0])
        unit = ssb_unit(context.units, self.recipe)
        mend = phrase(
            "Recruits are in {numbers}, and SSB is in {unit}.",
            numbers=context.units.numbers,
            unit=unit,
        )
        if not r0:
            context.warn(path, phrase("{key} cannot replace the stock even with no fishing."), mend)
        elif self.start and isinstance(self.start.numbers, np.ndarray):
            ratio = float(self.start.numbers.sum(0).mean() / (r0 * life.alive.sum()))
            if ratio > _SLIP_OF_UNITS / 10 or 0 < ratio < 1 / _SLIP_OF_UNITS:
                text = phrase(
                    "{key} makes the starting numbers {ratio} times the unfished ones.",
                    ratio=amount(ratio),
                )
                context.warn(path, text, mend)
