"""The values of named levels under one dynamics."""

from fishdsl.engine.levels import FLevel
from fishdsl.engine.outlook import Outlook
from fishdsl.engine.stock import Seasons, Undefined


class Naming:
    """Under one gear."""

    def __init__(self, outlook: Outlook, seasons: Seasons) -> None:
        self.steady = outlook.steady_under(seasons)
        self.stock = seasons.central.last.stock

    def value(self, name: FLevel) -> float:
        return self.steady.value(name)

    def interim_fs(self) -> tuple[float, ...]:
        raise Undefined("There is no interim year.")
