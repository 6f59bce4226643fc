"""Whether an aircraft would find a stand, with the other aircraft parked as the plan has them."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from flightrec.plan.causes.reasons import Reason
from flightrec.plan.legs import Leg
from flightrec.plan.parking import Crowding, crowdings, stays_by_airport
from flightrec.plan.stays import Stay, coming_stays
from flightrec.scenario.clocks import from_until
from flightrec.scenario.day import FOREVER, Aircraft, Day


def parking_root(airport: str) -> str:
    return f"the parking limit at {airport}"


class Stands:
    def __init__(self, day: Day, routes: Mapping[str, Sequence[Leg]]) -> None:
        self._day = day
        self._stays = stays_by_airport(day, routes)

    def crowding(self, stay: Stay, taken_over: Collection[str] = ()) -> Crowding | None:
        """The first that `stay` would be part of. Its aircraft flies the legs in `taken_over`, so no other does."""
        if stay.airport not in self._stays:
            return None
        others = [s for s in self._stays[stay.airport] if s.tail != stay.tail and s.brought_by not in taken_over]
        meanwhile = (
            limit._replace(start=max(limit.start, stay.since), end=min(limit.end, stay.until))
            for limit in self._day.parking_limits
            if limit.airport == stay.airport and limit.start < stay.until and stay.since < limit.end
        )
        found = (crowding for limit in meanwhile for crowding in crowdings(self._day, limit, [*others, stay]))
        return min(found, key=lambda crowding: crowding.start, default=None)

    def on_own_rotation(self, aircraft: Aircraft, legs: Sequence[Leg], first: int, last: int) -> Iterator[Reason]:
        """What would be wrong with the stays after `legs[first:last]`, which the aircraft does not fly."""
        names = {leg.name for leg in legs}
        for stay in coming_stays(aircraft, legs)[first + 1 : last + 1] if self._stays else ():
            if crowding := self.crowding(stay, names):
                text = f"after {stay.brought_by}, {stay.tail} would have no stand at {self._place_and_time(crowding)}"
                yield Reason(text, parking_root(stay.airport))

    def made_room(self, aircraft: Aircraft, route: Sequence[Leg], index: int) -> Iterator[Reason]:
        """What would be wrong with staying until the aircraft is next there, in place of flying `route[index]`."""
        leg = route[index]
        if leg.origin not in self._stays:
            return
        back = next((later.arrival for later in route[index:] if later.destination == leg.origin), FOREVER)
        staying = coming_stays(aircraft, route)[index]._replace(since=leg.departure, until=back)
        if crowding := self.crowding(staying):
            text = f"{leg.name} takes {aircraft.tail} away, as stands are short at {self._place_and_time(crowding)}"
            # A flight would have left on some aircraft anyhow.
            yield Reason(text, parking_root(leg.origin), weak=leg.flight is not None)

    def _place_and_time(self, crowding: Crowding) -> str:
        airport = crowding.limit.airport
        return f"{airport} {from_until(self._day, airport, crowding.start, crowding.end)}"
