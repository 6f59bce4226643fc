"""The clean form of each table. A scenario holds every table with every column; null means the default."""

import pyarrow as pa

TEXT = pa.string()
TIME = pa.timestamp("s", tz="UTC")  # always a whole minute
WHOLE = pa.int64()
NUMBER = pa.float64()
TIME_OF_DAY = pa.time32("s")

SCHEMAS = {
    "flights": pa.schema(
        {
            "flight": TEXT,
            "origin": TEXT,
            "destination": TEXT,
            "departure": TIME,
            "arrival": TIME,
            "tail": TEXT,
            "type": TEXT,
            "carrier": TEXT,
            "max_delay": WHOLE,
            "delay_cost": NUMBER,
            "cancel_cost": NUMBER,
            "swap_cost": NUMBER,
            "passengers": WHOLE,
            "through_from": TEXT,
            "through_turn": WHOLE,
            "status": TEXT,
            "actual_departure": TIME,
            "actual_arrival": TIME,
            "actual_tail": TEXT,
            "haul": TEXT,
            "flight_seats": WHOLE,  # where its aircraft's are not known
            "actual_destination": TEXT,
            "recovers": TEXT,  # the diverted flight that this one completes
        }
    ),
    "aircraft": pa.schema(
        {
            "tail": TEXT,
            "type": TEXT,
            "family": TEXT,
            "seats": WHOLE,
            "range": WHOLE,
            "airport": TEXT,
            "available_from": TIME,
            "available_until": TIME,
            "end_airport": TEXT,
            "base_type": TEXT,
            "hourly_cost": NUMBER,
        }
    ),
    "disruptions": pa.schema(
        {
            "kind": TEXT,
            "target": TEXT,
            "start": TIME,
            "end": TIME,
            "value": WHOLE,
            "period": WHOLE,
            "airport": TEXT,
            "daily_start": TIME_OF_DAY,
            "daily_end": TIME_OF_DAY,
            "flight_minutes": WHOLE,
            "cycles": WHOLE,
        }
    ),
    "turns": pa.schema({"flight": TEXT, "airport": TEXT, "type": TEXT, "hour": WHOLE, "minutes": WHOLE}),
    # Any further numeric column of `weather` is kept, as a measurement.
    "weather": pa.schema({"airport": TEXT, "start": TIME, "end": TIME, "condition": TEXT}),
    "airports": pa.schema({"airport": TEXT, "timezone": TEXT, "connection": WHOLE}),
    "restrictions": pa.schema(
        {"tail": TEXT, "type": TEXT, "airport": TEXT, "origin": TEXT, "destination": TEXT, "flight": TEXT}
    ),
    "ferries": pa.schema({"origin": TEXT, "destination": TEXT, "minutes": WHOLE, "cost": NUMBER, "haul": TEXT}),
    "locks": pa.schema({"flight": TEXT, "tail": TEXT, "departure": TIME}),
    "announced": pa.schema(
        {"flight": TEXT, "status": TEXT, "tail": TEXT, "origin": TEXT, "destination": TEXT, "departure": TIME}
    ),
    "constraints": pa.schema(
        {
            "constraint": TEXT,
            "flight": TEXT,
            "measure": TEXT,
            "coefficient": NUMBER,
            "at_least": NUMBER,
            "at_most": NUMBER,
        }
    ),
    "itineraries": pa.schema(
        {
            "itinerary": TEXT,
            "flight": TEXT,
            "passengers": WHOLE,
            "cabin": TEXT,
            "delay_cost": NUMBER,
            "cancel_cost": NUMBER,
            "max_delay": WHOLE,
            # What was first sold, where the legs no longer show it.
            "due": TIME,
            "destination": TEXT,
            "via": TEXT,
            "trip_minutes": WHOLE,
            "not_before": TIME,
        }
    ),
    "cabins": pa.schema({"tail": TEXT, "type": TEXT, "cabin": TEXT, "seats": WHOLE}),
    "compensation": pa.schema({"delay": WHOLE, "cost": NUMBER, "trip_minutes": WHOLE}),
    "downgrades": pa.schema({"booked": TEXT, "cabin": TEXT, "haul": TEXT, "cost": NUMBER}),
    "ground_transport": pa.schema(
        {"service": TEXT, "origin": TEXT, "destination": TEXT, "departure": TIME, "arrival": TIME}
    ),
    "crews": pa.schema(
        {
            "crew": TEXT,
            "type": TEXT,
            "base": TEXT,
            "timezone": TEXT,
            "airport": TEXT,
            "available_from": TIME,
            "available_until": TIME,
            "end_airport": TEXT,
            "flight_minutes_left": WHOLE,
            "duty_minutes_left": WHOLE,
            # A duty before the start of recovery that had no leg.
            "reported": TIME,
            "released": TIME,
            "called": TIME,  # a crew that has been called out is no reserve, even with no legs
        }
    ),
    "pairings": pa.schema({"crew": TEXT, "flight": TEXT, "role": TEXT, "departure": TIME}),
    "duty_limits": pa.schema({"report_from": TIME_OF_DAY, "legs": WHOLE, "minutes": WHOLE, "flight_minutes": WHOLE}),
}

PASSENGER_TABLES = ("itineraries", "cabins", "compensation", "downgrades", "ground_transport")
CREW_TABLES = ("crews", "pairings", "duty_limits")
ADDED_TABLES = (*PASSENGER_TABLES, *CREW_TABLES)  # a folder for the first release may use their names for other things

PLAN = pa.schema(
    {
        "flight": TEXT,
        "status": TEXT,
        "tail": TEXT,
        "origin": TEXT,
        "destination": TEXT,
        "departure": TIME,
        "arrival": TIME,
        "delay": WHOLE,
        "planned_tail": TEXT,
    }
)

PASSENGER_PLAN = pa.schema(
    {
        "itinerary": TEXT,
        "group": WHOLE,
        "passengers": WHOLE,
        "flight": TEXT,
        "cabin": TEXT,
        "status": TEXT,
        "origin": TEXT,
        "destination": TEXT,
        "departure": TIME,
        "arrival": TIME,
        "delay": WHOLE,  # the group's, at its destination
    }
)

CREW_PLAN = pa.schema(
    {
        "crew": TEXT,
        "flight": TEXT,
        "role": TEXT,
        "tail": TEXT,
        "origin": TEXT,
        "destination": TEXT,
        "departure": TIME,
        "arrival": TIME,
        "duty": WHOLE,  # numbers the crew's duties
        "report": TIME,  # the duty's
        "duty_limit": WHOLE,  # the most minutes from report to this leg's arrival
        "minutes_left": WHOLE,  # of those
    }
)

FLIGHT_STATUSES = ("scheduled", "departed", "landed", "cancelled")
PLAN_STATUSES = ("flown", "cancelled", "ferry")
GROUP_STATUSES = ("booked", "rebooked", "stranded")
CREW_ROLES = ("operate", "deadhead")
LIMIT_KINDS = ("departure_limit", "arrival_limit", "movement_limit")
DISRUPTION_KINDS = (
    "closure",
    "curfew",
    "outage",
    "delay",
    "cancel",
    "maintenance",
    *LIMIT_KINDS,
    "parking_limit",
    "crew_outage",
)
FLYING_LIMITS = ("flight_minutes", "cycles")  # the columns that limit flying before a maintenance
MEASURES = ("cancelled", "late", "swapped", "delay")
ONE_FLEET = "any"  # the type of every aircraft in a scenario that names none
