"""Change values in a scenario file, and keep every other byte of it."""

from fishdsl.editing.lines import ChangedLine, difference
from fishdsl.editing.scenario import edited, variant
from fishdsl.editing.values import REMOVED, Edit

__all__ = ["REMOVED", "ChangedLine", "Edit", "difference", "edited", "variant"]
