"""A scenario's settings and costs, with their defaults."""

from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What each kind of change costs, in one currency.

    Attributes:
        delay: Each minute that a flight leaves late.
        cancel: Each cancelled flight.
        swap: Each flight on another tail than planned.
        imbalance: Each aircraft that a type lacks at an airport at the end.
        position: Each tail that ends away from its own end airport.
        maintenance: Each missed maintenance.
        type_change: Each flight on another type than planned, on top of the swap.
        spill: Each passenger left behind by a smaller aircraft.
        passenger_delay: Each passenger and minute, on top of `delay`.
        passenger_cancel: Each passenger, on top of `cancel`.
        late: Each flight that is late or cancelled.
        ferry: Each ferry flight with no `cost` of its own.
        ferry_minute: Each minute of such a ferry flight.
        change: Each flight whose status, tail or time differs from `announced`.
        base_type_imbalance: Each aircraft that a `base_type` lacks at an airport at the end, on top of `imbalance`.
        family_imbalance: Likewise for a `family`, on top of both.
        trip_delay: Each passenger and minute late at the final destination, where passengers are rebooked.
        stranded: Each passenger who does not get there.
        rebooking: Each passenger on other flights than booked.
        downgrade: Each passenger and leg in a lower cabin than booked.
        crew_change: Each flight that another crew operates than planned.
        deadhead: Each deadhead that was not planned.
        reserve: Each reserve crew that flies.
        crew_position: Each crew that ends away from its end airport.
    """

    delay: float = 10
    cancel: float = 5000
    swap: float = 100
    imbalance: float = 10_000
    position: float = 0
    maintenance: float = 1_000_000
    type_change: float = 500
    spill: float = 200
    passenger_delay: float = 0
    passenger_cancel: float = 0
    late: float = 0
    ferry: float = 3000
    ferry_minute: float = 0
    change: float = 0
    base_type_imbalance: float = 0
    family_imbalance: float = 0
    trip_delay: float = 1
    stranded: float = 1000
    rebooking: float = 10
    downgrade: float = 100
    crew_change: float = 100
    deadhead: float = 300
    reserve: float = 1000
    crew_position: float = 3000


@dataclass(frozen=True, kw_only=True)
class PassengerRules:
    """The `[passengers]` section of `scenario.toml`.

    Attributes:
        connection: The fewest minutes from one leg's arrival to the next one's departure, unless the airport has a
            `connection` of its own.
        max_delay: The most minutes late that a passenger may reach the final destination.
        rebook: Whether passengers are recovered with the flights. None is whether there are `itineraries`.
        bump: Whether a passenger whose booked trip still works may be moved.
        on_ferries: Whether ferries carry passengers, as extra flights.
    """

    connection: int = 30
    max_delay: int = 1440
    rebook: bool | None = None
    bump: bool = False
    on_ferries: bool = False


@dataclass(frozen=True, kw_only=True)
class CrewRules:
    """The `[crew]` section of `scenario.toml`. Lengths of time are in minutes.

    Attributes:
        rules: "far117" or "easa": the preset that gives the duty limits, unless there is a `duty_limits` table, and
            the three settings for rest.
        report: From a duty's report to its first departure.
        release: From a duty's last arrival to its release.
        connection: What a crew needs to change aircraft.
        call_out: From the start of recovery to a reserve's earliest report.
        max_duty: The longest duty, from report to release, deadheads included.
        rest: The shortest rest away from the crew's base. None is the preset's, as for the next two.
        rest_at_base: The shortest rest at its base.
        rest_as_long_as_duty: Whether a rest must also be as long as the duty before it.
    """

    rules: str = "far117"
    report: int = 45
    release: int = 15
    connection: int = 40
    call_out: int = 90
    max_duty: int = 960
    rest: int | None = None
    rest_at_base: int | None = None
    rest_as_long_as_duty: bool | None = None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The contents of `scenario.toml`. Times carry an offset.

    Attributes:
        start: When recovery begins. None is the first departure.
        end: No open flight or ferry leaves from then on. None leaves room for every flight's longest delay.
        timezone: The scenario's clock: "UTC", a zone's name, or "local" for each airport's own.
        turn: The turn where no row of `turns` matches: "predicted" by the bundled model, a model file's path, or
            minutes.
        confidence: Plan with the predicted turn that is met 50, 80 or 90% of the time.
        trust_schedule: Whether two flights planned back to back need at most their planned ground time.
        max_delay: The most minutes that a flight may leave late, unless it has a `max_delay` of its own.
        max_swaps: The most flights that may change tail. None is no cap.
        on_time: A flight that leaves more minutes late than this is late.
        ferry_routes: Where ferries may fly: "off", "listed" in `ferries`, or "flown" for those and every scheduled
            route.
        costs: What each kind of change costs.
        billing_minutes: For an aircraft's `hourly_cost`, each block time is rounded up to a multiple of this.
        passengers: How passengers are rebooked.
        crew: What crews may fly.
        robust: Whether each connection also costs the delay that it is expected to pass on.
        notice: The minutes from `start` in which nothing leaves that is reinstated, brought forward, given another
            tail or crew, or a new ferry.
        reopening_rate: The most movements an hour, evenly spread, at an airport whose closure or limit has ended.
            None is no limit.
        reopening_minutes: How long `reopening_rate` holds.
        even_spread: Whether the movements that an airport limit allows are spread evenly over each of its periods.
    """

    start: datetime | None = None
    end: datetime | None = None
    timezone: str = "UTC"
    turn: str | int = "predicted"
    confidence: int = 50
    trust_schedule: bool = True
    max_delay: int = 240
    max_swaps: int | None = None
    on_time: int = 15
    ferry_routes: str = "off"
    costs: Costs = field(default_factory=Costs)
    billing_minutes: int = 1
    passengers: PassengerRules = PassengerRules()
    crew: CrewRules = CrewRules()
    robust: bool = False
    notice: int = 0
    reopening_rate: int | None = None
    reopening_minutes: int = 120
    even_spread: bool = False
