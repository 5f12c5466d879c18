"""A scenario together with the file that it was loaded from."""

from fishdsl.reading.tree import Node
from fishdsl.records import record
from fishdsl.resolve.context import Findings
from fishdsl.resolve.scenario import Scenario
from fishdsl.spec.scenario import Written


@record
class ScenarioFile:
    """For the work that is about the file itself: explaining it, varying it and comparing it."""

    scenario: Scenario
    tree_as_written: Node
    tree: Node  # with a policy for each value of a list
    written: Written
    found: Findings  # what each key came to, and where it came from
