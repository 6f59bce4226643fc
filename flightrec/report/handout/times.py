"""Times as the clock at each airport shows them, whichever clock the scenario is on."""

from datetime import date, datetime, tzinfo
from typing import NamedTuple

from flightrec.geography.airports import airport_zone
from flightrec.report.clocks import busiest_airport
from flightrec.scenario.clocks import clock_at
from flightrec.scenario.converting.airports import zones_in
from flightrec.scenario.scenario import Scenario


class LocalTime(NamedTuple):
    wall: datetime  # with no zone, as a spreadsheet holds it
    days: int  # after its flight's date
    is_local: bool  # or else the airport's zone is not known

    @property
    def mark(self) -> str:
        """What follows the time."""
        return ("" if self.is_local else "*") + (f" {self.days:+}" if self.days else "")

    def __str__(self) -> str:
        return f"{self.wall.hour:02}:{self.wall.minute:02}{self.mark}"


class LocalClocks:
    def __init__(self, scenario: Scenario) -> None:
        self._day = scenario._day
        listed = zones_in(scenario._tables["airports"])
        self._zones = {airport: zone for airport in self._day.clocks if (zone := airport_zone(airport, listed))}

    def knows(self, airport: str) -> bool:
        return airport in self._zones

    def zone_at(self, airport: str) -> tzinfo:
        """The scenario's clock stands in for one that is not known."""
        return self._zones.get(airport) or clock_at(self._day, airport)

    def date_at(self, airport: str, minute: int) -> date:
        return self._moment(airport, minute).date()

    def time_at(self, airport: str, minute: int, flight_date: date) -> LocalTime:
        wall = self._moment(airport, minute).replace(tzinfo=None)
        return LocalTime(wall, (wall.date() - flight_date).days, self.knows(airport))

    def start(self) -> datetime:
        """The start of recovery, at the busiest airport."""
        return self._moment(busiest_airport(self._day), self._day.start)

    def _moment(self, airport: str, minute: int) -> datetime:
        return datetime.fromtimestamp(minute * 60, self.zone_at(airport))
