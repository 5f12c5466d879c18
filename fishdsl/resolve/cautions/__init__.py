"""Warnings about a valid scenario as a whole. They change no number, so studies skip them."""

import numpy as np

from fishdsl.problems import Problem
from fishdsl.resolve.cautions import biology, management, scales, unused
from fishdsl.resolve.written.file import ScenarioFile


def cautions(file: ScenarioFile) -> list[Problem]:
    if file.scenario.recipe is None:
        return []
    with np.errstate(all="ignore"):
        subjects = (biology, management, scales, unused)
        return [problem for subject in subjects for problem in subject.cautions(file)]
