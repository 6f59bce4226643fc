"""A small invented airline's day, as a duty manager would follow it."""

import shlex
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path

import pytest
from typer.testing import CliRunner

import flightrec
from flightrec import InputError, check, recover, replan
from flightrec.cli.main import app

DAY = Path(__file__).parent / "day"
READING = {"date": "2027-01-11", "timezone": "Europe/London", "turn": 25}
DIVERTED = {"flight": "HA202", "actual_departure": "07:10", "actual_arrival": "08:40", "actual_destination": "EDI"}


def at(time):
    return datetime.fromisoformat(f"2027-01-11T{time}").replace(tzinfo=UTC)


def monday(closed_until=None, **more):
    day = flightrec.read_scenario(DAY / "monday.csv", **READING | {"start": "08:00"} | more)
    return day.disrupt("closure", "GLA", start="08:00", end=closed_until) if closed_until else day


def rows(table, key="flight"):
    return {row[key]: row for row in table.to_pylist()}


def cancelled(result):
    return {name for name, row in rows(result.plan).items() if row["status"] == "cancelled"}


def warned(result, word):
    return [warning for warning in result.summary()["warnings"] if word in warning]


def next_wave(result, start, **news):
    plans = {"crew_plan": result.crew_plan} if result.crew_plan.num_rows else {}
    plans |= {"passenger_plan": result.passenger_plan} if result.passenger_plan.num_rows else {}
    return replan(result.scenario, result.plan, start=start, **plans, **news)


def movements(result, airport):
    flown = [row for row in result.plan.to_pylist() if row["status"] != "cancelled"]
    leaving = [row["departure"] for row in flown if row["origin"] == airport]
    return sorted(leaving + [row["arrival"] for row in flown if row["destination"] == airport])


@pytest.fixture(scope="module")
def closed_until_11():
    return recover(monday("11:00"))


@pytest.fixture(scope="module")
def closed_until_14():
    return recover(monday("14:00"))


def test_aircraft_in_the_air_come_first(closed_until_11):
    result = closed_until_11
    for first in (result.scenario.warnings[0], result.summary()["warnings"][0]):
        assert first.startswith("IN THE AIR: HA401 at 08:20, HA202 at 08:25 would land at GLA")
        assert "assumes" in first
    actions = result.actions.to_pylist()
    assert [(row["kind"], row["flights"]) for row in actions[:2]] == [("airborne", "HA202"), ("airborne", "HA401")]
    assert actions[2]["kind"] != "airborne"


@pytest.mark.parametrize(("start", "until", "names"), [("08:21", "11:00", ["HA102", "HA202"]), ("08:00", "08:20", [])])
def test_one_that_has_landed_or_lands_at_the_reopening_is_not_named(start, until, names):
    actions = recover(monday(until, start=start)).actions.to_pylist()
    assert [row["flights"] for row in actions if row["kind"] == "airborne"] == names


@pytest.mark.parametrize("actuals", [DAY / "actuals.csv", [DIVERTED], [DIVERTED | {"destination": "GLA"}]])
def test_a_diverted_aircraft_flies_on_from_where_it_landed(closed_until_11, actuals):
    wave = next_wave(closed_until_11, "08:45", actuals=actuals)
    assert wave.warnings[0].startswith("DIVERTED: HA202 landed at EDI at 08:40. HA202-recovery may take G-HLAB")
    assert not [warning for warning in wave.warnings if "chain" in warning or "not used" in warning]
    result = recover(wave)
    own = sorted((row for row in result.plan.to_pylist() if row["tail"] == "G-HLAB"), key=lambda row: row["departure"])
    assert (own[0]["flight"], own[0]["origin"], own[0]["arrival"]) == ("HA202-recovery", "EDI", at("11:00"))
    assert own[0]["delay"] == 155  # due at 08:25
    assert rows(result.actions, "flights")["HA202-recovery"]["action"].startswith("Fly G-HLAB on from EDI to GLA")
    as_before = [*closed_until_11.plan.to_pylist(), {"flight": "HA202-recovery", "status": "cancelled"}]
    assert "chain" in {violation.rule for violation in check(wave, as_before).violations}


@pytest.mark.parametrize("max_delay", [240, 480, 1400])
def test_an_actual_time_with_no_date_is_near_its_flight_however_long_recovery_runs(max_delay):
    wave = next_wave(recover(monday(max_delay=max_delay)), at("08:45"), actuals=[DIVERTED])
    flight = rows(wave.flights)["HA202"]
    assert (flight["actual_departure"], flight["actual_arrival"]) == (at("07:10"), at("08:40"))


@pytest.mark.parametrize(("landing", "utc"), [({}, "18:40"), ({"Diverted to": "IND"}, "17:40")])
def test_local_actual_times_are_on_the_clocks_of_their_flight(landing, utc):
    flight = {"flight": "F1", "origin": "DEN", "destination": "ORD", "departure": "08:00", "arrival": "11:20"}
    day = flightrec.Scenario([flight | {"tail": "N1"}], date="2027-01-11", timezone="local", start=at("15:30"))
    actual = {"flight": "F1", "actual_departure": "08:10", "actual_arrival": "12:40"} | landing
    went = rows(next_wave(recover(day), at("16:00"), actuals=[actual]).flights)["F1"]
    assert (went["actual_departure"], went["actual_arrival"]) == (at("15:10"), at(utc))


def test_the_turn_after_a_diversion_is_a_whole_one():
    wave = next_wave(recover(monday()), "08:45", actuals=[DIVERTED])
    assert rows(recover(wave).plan)["HA202-recovery"]["departure"] == at("09:05")


def test_its_crew_and_passengers_go_with_it():
    trip = [{"itinerary": "I1", "flight": flight, "passengers": 9} for flight in ("HA202", "HA231")]
    first = recover(monday("11:00", crew_column="Crew", itineraries=trip), max_iterations=3)
    wave = next_wave(first, "08:45", actuals=[DIVERTED])
    assert not [warning for warning in wave.warnings if "HA202" in warning and not warning.startswith("DIVERTED")]
    second = recover(wave, max_iterations=3)
    assert rows(second.crew_plan)["HA202-recovery"]["crew"] == "C3"
    aboard = [row for row in second.passenger_plan.to_pylist() if row["flight"] == "HA202-recovery"]
    assert {row["itinerary"]: row["passengers"] for row in aboard} == {"HA202": 61, "I1": 9}
    assert rows(second.passenger_plan, "itinerary")["HA202"]["delay"] >= 155

    left = recover(wave.disrupt("cancel", "HA202-recovery"), max_iterations=3)
    assert left.summary()["passengers"]["stranded"] >= 70
    assert "C3" not in left.crew_plan["crew"].to_pylist()
    assert rows(left.actions, "flights")["HA202-recovery"]["action"].startswith("End HA202 at EDI, short of GLA")

    later = next_wave(second, "12:00")
    assert "HA202" not in later.itineraries["itinerary"].to_pylist()  # they have arrived
    assert later.flights["flight"].to_pylist().count("HA202-recovery") == 1

    after_all = next_wave(second, "09:00", actuals=[DIVERTED | {"actual_destination": "GLA"}])
    assert "HA202-recovery" not in rows(recover(after_all, max_iterations=1).plan)


def with_diversion(*more, **cells):
    flights = [row | (cells if row["flight"] == "HA202" else {}) for row in monday().flights.to_pylist()]
    return flightrec.Scenario([*flights, *more], start=at("09:30"), turn=25)


def test_a_diversion_in_the_flights_opens_what_follows_and_is_stored(tmp_path):
    day = with_diversion(actual_destination="EDI")
    assert rows(recover(day).plan)["HA231"]["departure"] >= at("09:30")  # it cannot have left at 09:00
    flightrec.write_scenario(day, tmp_path)
    assert flightrec.read_scenario(tmp_path) == day
    assert day.replace(max_swaps=3).flights == day.flights


def test_the_airlines_own_onward_flight_needs_no_other():
    own = {"flight": "HA9", "origin": "EDI", "destination": "GLA", "departure": at("08:50"), "arrival": at("09:20")}
    day = with_diversion(own | {"tail": "G-HLAB", "type": "ATR72", "status": "scheduled"}, actual_destination="EDI")
    assert not any(day.flights["recovers"].to_pylist())


@pytest.mark.parametrize(("airport", "minutes"), [("KOI", 75), ("ABZ", 50), ("EDI", 34)])
def test_the_recovery_leg_takes_a_known_time_or_one_by_distance(airport, minutes):
    leg = rows(with_diversion(actual_destination=airport).flights)["HA202-recovery"]
    assert (leg["arrival"], (leg["arrival"] - leg["departure"]).seconds // 60) == (at("08:25"), minutes)


def test_a_local_arrival_is_on_the_clock_of_where_it_landed():
    flight = {"flight": "F1", "origin": "DEN", "destination": "ORD", "departure": "08:00", "arrival": "11:20"}
    flight |= {"tail": "N1", "actual_departure": "08:00", "actual_arrival": "12:40", "Status": "Diverted to IND"}
    day = flightrec.Scenario([flight], date="2027-01-11", timezone="local", start=at("18:00"))
    assert rows(day.flights)["F1"]["actual_arrival"] == at("17:40")


@pytest.mark.parametrize(
    ("actual", "message"),
    [
        ({"flight": "HA202", "actual_destination": "GLA9"}, 'Did you mean "GLA"'),
        (DIVERTED | {"flight": "HA408", "actual_departure": None, "actual_arrival": None}, "has not left"),
    ],
)
def test_a_diversion_that_cannot_be_is_refused(closed_until_11, actual, message):
    with pytest.raises(InputError, match=message):
        next_wave(closed_until_11, "08:45", actuals=[actual])


def test_an_airport_reopens_early(closed_until_14):
    assert len(cancelled(closed_until_14)) == 10
    assert not cancelled(recover(next_wave(closed_until_14, "09:00", reopen={"gla": "10:00"})))


def test_only_the_closure_that_holds_then_is_ended(closed_until_14):
    night = {"kind": "closure", "target": "GLA", "start": "20:00", "end": "21:00"}
    second = recover(next_wave(closed_until_14, "08:30", disruptions=[night]))
    wave = next_wave(second, "10:30", reopen={"GLA": "10:00"})
    assert wave.disruptions["end"].to_pylist() == [at("10:00"), at("21:00")]
    assert next_wave(second, "09:00", reopen={"GLA": "20:00"}).disruptions["end"].to_pylist() == [at("14:00")]
    with pytest.raises(InputError, match=r"is not closed at 15:00.*from 08:00 until 14:00, from 20:00 until 21:00"):
        next_wave(second, "09:00", reopen={"GLA": "15:00"})


@pytest.mark.parametrize(("kind", "target"), [("outage", "G-HLAC"), ("crew_outage", "C6")])
def test_an_outage_ends_early(kind, target):
    first = recover(monday(crew_column="Crew" if kind == "crew_outage" else None).disrupt(kind, target))
    assert first.cost > 0
    wave = next_wave(first, "08:00", release={target: "08:00"})
    assert recover(wave).cost == 0


@pytest.mark.parametrize(("end", "is_inside"), [("10:00", True), ("14:00", True), ("14:01", False)])
def test_a_closure_inside_another_is_pointed_out(closed_until_14, end, is_inside):
    news = [{"kind": "closure", "target": "GLA", "start": "08:00", "end": end}]
    found = [text for text in next_wave(closed_until_14, "09:00", disruptions=news).warnings if "nothing" in text]
    assert len(found) == is_inside
    assert ("--reopen GLA 10:00" in "".join(found)) == (end == "10:00")


def test_a_new_rate_takes_the_place_of_the_old_one():
    first = recover(monday().disrupt("movement_limit", "GLA", value=1, end="18:00"))
    higher = [{"kind": "movement_limit", "target": "GLA", "value": 9, "start": "10:00", "end": "15:00"}]
    assert any("inside a lower one" in text for text in next_wave(first, "09:00", disruptions=higher).warnings)
    limits = next_wave(first, "09:00", limits=higher).disruptions.sort_by("start").to_pylist()
    assert [(row["value"], row["end"]) for row in limits] == [(1, at("10:00")), (9, at("15:00")), (1, at("18:00"))]


def test_a_reinstatement_needs_notice(closed_until_14):
    wave = next_wave(closed_until_14, "09:30", reopen={"GLA": "09:30"})
    sudden = recover(wave)
    assert "in 0 minutes" in warned(sudden, "SHORT NOTICE")[0]
    patient = recover(wave.replace(notice=45))
    reinstated = [row for row in patient.changes.to_pylist() if row["change"] == "reinstated"]
    assert min(row["departure"] for row in reinstated) == at("10:15")
    assert not warned(patient, "SHORT NOTICE")
    assert {violation.rule for violation in check(patient.scenario, sudden.plan).violations} == {"notice"}
    assert any("notice" in cause for cause in patient.actions["cause"].to_pylist())


def test_a_runway_reopens_at_a_rate(closed_until_11):
    assert "3 aircraft leave GLA at 11:00" in warned(closed_until_11, "BUNCHED")[0]
    spaced = recover(closed_until_11.scenario.replace(reopening_rate=12))
    assert movements(spaced, "GLA")[:4] == [at("11:00"), at("11:05"), at("11:10"), at("11:15")]
    assert not warned(spaced, "BUNCHED")
    assert "`reopening_rate` allows 1" in str(check(spaced.scenario, closed_until_11.plan).violations[0])
    assert any("reopening_rate" in cause for cause in spaced.actions["cause"].to_pylist())


def test_a_limit_is_spread_over_its_period(closed_until_11):
    limited = closed_until_11.scenario.disrupt("movement_limit", "GLA", value=6, start="11:00", end="12:00")
    assert Counter(movements(recover(limited), "GLA"))[at("11:00")] == 4
    assert movements(recover(limited.replace(even_spread=True)), "GLA")[:3] == [at("11:00"), at("11:10"), at("11:20")]


def test_the_rate_also_holds_when_a_limit_ends():
    limited = monday(reopening_rate=12).disrupt("departure_limit", "GLA", value=0, end="10:00")
    limited = limited.disrupt("departure_limit", "GLA", value=0, start="10:00", end="11:00")
    after = [moment for moment in movements(recover(limited), "GLA") if moment >= at("11:00")]
    assert after[:3] == [at("11:00"), at("11:05"), at("11:10")]


def test_a_day_that_goes_as_scheduled_has_no_bunch():
    flight = {"origin": "GLA", "destination": "ABZ", "departure": at("09:00"), "arrival": at("10:00")}
    day = flightrec.Scenario([flight | {"flight": f"F{n}", "tail": f"T{n}"} for n in range(4)], turn=25)
    assert not warned(recover(day), "BUNCHED")


def test_the_flags(tmp_path):
    def run(*words):
        done = CliRunner().invoke(app, list(map(str, words)))
        assert done.exit_code == 0, done.output
        disruptions = flightrec.read_scenario(words[-1] / "as-solved").disruptions.to_pylist()
        return [tuple(row[key] for key in ("kind", "target", "value", "start", "end")) for row in disruptions]

    reading = [f"--{name}={value}" for name, value in READING.items()]
    news = shlex.split("--close GLA 08:00 14:00 --ground G-HLAC 12:00 --limit SOU arrivals=1 now 16:00 --ground G-HLAD")
    assert run("solve", *news, DAY / "monday.csv", *reading, "--start", "08:00", "--out", tmp_path / "a") == [
        ("closure", "GLA", None, at("08:00"), at("14:00")),
        ("outage", "G-HLAC", None, at("12:00"), None),
        ("outage", "G-HLAD", None, None, None),
        ("arrival_limit", "SOU", 1, at("08:00"), at("16:00")),
    ]
    news = shlex.split("--start 09:00 --reopen GLA 10:00 --release G-HLAD 11:00 --limit SOU arrivals=4 --notice 30")
    news += shlex.split("--reopening-rate 20 --even-spread --max-delay 300 --cost swap 7")
    assert run("replan", tmp_path / "a/as-solved", tmp_path / "a/plan.csv", *news, "--out", tmp_path / "b") == [
        ("closure", "GLA", None, at("08:00"), at("10:00")),
        ("outage", "G-HLAC", None, at("12:00"), None),
        ("outage", "G-HLAD", None, at("08:00"), at("11:00")),
        ("arrival_limit", "SOU", 1, at("08:00"), at("09:00")),
        ("arrival_limit", "SOU", 4, None, None),
    ]
    settings = flightrec.read_scenario(tmp_path / "b/as-solved").settings
    assert (settings.notice, settings.reopening_rate, settings.even_spread) == (30, 20, True)
    assert (settings.max_delay, settings.costs.swap, settings.end) == (300, 7, datetime(2027, 1, 12, 3, 51, tzinfo=UTC))


def test_now_until_a_time_runs_into_the_next_day():
    outage = monday(start="18:00").disrupt("outage", "G-HLAD", start="now", end="06:00").disruptions.to_pylist()[0]
    assert (outage["start"], outage["end"]) == (at("18:00"), datetime(2027, 1, 12, 6, tzinfo=UTC))


@pytest.mark.parametrize("timezone", ["Europe/London", "local"])
@pytest.mark.parametrize(("kind", "target", "word"), [("closure", "GLA", "reopen"), ("outage", "G-HLAD", "release")])
def test_the_advice_on_ending_it_sooner_can_be_followed(timezone, kind, target, word):
    first = recover(monday(timezone=timezone).disrupt(kind, target, end="2027-01-12 18:00Z"))
    news = [{"kind": kind, "target": target, "end": "2027-01-12 13:00Z"}]
    [advice] = [text for text in next_wave(first, "09:00", disruptions=news).warnings if "sooner" in text]
    wave = next_wave(first, "09:00", **{word: {target: advice.split()[-1]}})
    assert wave.disruptions["end"].to_pylist() == [datetime(2027, 1, 12, 13, tzinfo=UTC)]


def test_a_through_flight_goes_on_after_its_first_leg_is_diverted():
    flights = [
        row | {"through_from": "HA202"} if row["flight"] == "HA231" else row for row in monday().flights.to_pylist()
    ]
    assert not cancelled(recover(next_wave(recover(monday().replace(flights=flights)), "08:45", actuals=[DIVERTED])))


def test_only_an_actual_destination_takes_a_diversion_back(closed_until_11):
    second = recover(next_wave(closed_until_11, "08:45", actuals=[{"flight": "HA202", "status": "Diverted to EDI"}]))
    assert rows(second.changes)["HA202-recovery"]["change"] == "recovery leg added"
    for cells, stays in (
        ({"destination": "GLA"}, True),
        ({"destination": "Glasgow"}, True),
        ({"actual_destination": "GLA"}, False),
    ):
        wave = next_wave(second, "09:00", actuals=[{"flight": "HA202", **cells}])
        assert ("HA202-recovery" in rows(wave.flights)) == stays
        assert any("is not used" in warning for warning in wave.warnings) == ("Glasgow" in cells.values())


@pytest.mark.parametrize("by_its_later_name", [False, True])
def test_a_ferry_can_be_diverted(by_its_later_name):
    first = recover(monday(start="06:00", ferry_routes="flown").disrupt("cancel", "HA202"))
    [ferry] = [row for row in first.plan.to_pylist() if row["status"] == "ferry"]
    later_name = f"ferry-G-HLAB-{ferry['departure']:%Y%m%dT%H%MZ}"
    actual = {"flight": later_name if by_its_later_name else ferry["flight"], "actual_destination": "EDI"}
    assert rows(next_wave(first, "08:30", actuals=[actual]).flights)[later_name]["destination"] == "EDI"


def test_the_news_can_name_what_its_own_diversion_brings(closed_until_11, tmp_path):
    flightrec.write_scenario(closed_until_11.scenario, tmp_path / "day")
    closed_until_11.write(tmp_path / "a", report=False)
    news = [
        "--actuals",
        DAY / "actuals.csv",
        *shlex.split("--start 08:45 --close EDI now 12:00 --delay HA202-recovery 5"),
    ]
    words = ["replan", tmp_path / "day", tmp_path / "a/plan.csv", *news, "--out", tmp_path / "b"]
    done = CliRunner().invoke(app, list(map(str, words)))
    assert done.exit_code == 0, done.output
    assert "Fly G-HLAB on from EDI to GLA at 12:00" in (tmp_path / "b/actions.csv").read_text(encoding="utf-8")


def test_a_landing_in_a_closure_is_doubted_until_it_is_reported(closed_until_11):
    def doubted(day):
        return [name for name in ("HA401", "HA202") for text in day.warnings if f"{name} at GLA" in text]

    assert doubted(monday("11:00", start="08:30")) == doubted(next_wave(closed_until_11, "08:45")) == ["HA401", "HA202"]
    assert doubted(next_wave(closed_until_11, "08:45", actuals=[{"flight": "HA401", "actual_arrival": "08:20"}])) == [
        "HA202"
    ]
