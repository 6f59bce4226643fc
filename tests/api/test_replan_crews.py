"""Crews in a later wave, on an invented day whose plans are written out."""

from datetime import UTC, datetime

import pytest

import flightrec
from tests.cli.test_commands import run

# Two aircraft fly out and back, and then the crews change over.
SCHEDULE = {
    "F1": ("ORD", "MSP", "08:00", "09:00", "N1", "C1"),
    "F2": ("MSP", "ORD", "10:00", "11:00", "N1", "C1"),
    "F3": ("ORD", "DTW", "12:00", "13:00", "N2", "C1"),
    "F4": ("ORD", "STL", "09:00", "10:00", "N2", "C2"),
    "F5": ("STL", "ORD", "10:30", "11:20", "N2", "C2"),
    "F6": ("ORD", "BNA", "12:30", "13:30", "N1", "C2"),
}
RESERVE = {"crew": "R1", "type": "A320", "base": "ORD"}


def at(time):
    return datetime.fromisoformat(f"2026-03-02T{time}Z")


def minute(time):
    return int(at(time).timestamp()) // 60


def day(**changes):
    flights = [
        {"flight": name, "origin": origin, "destination": to, "departure": at(off), "arrival": at(on), "tail": tail}
        for name, (origin, to, off, on, tail, _) in SCHEDULE.items()
    ]
    given = {
        "aircraft": [{"tail": "N1", "type": "A320"}, {"tail": "N2", "type": "A320"}],
        "pairings": [{"crew": row[-1], "flight": name} for name, row in SCHEDULE.items()],
        "crews": [RESERVE],
    }
    return flightrec.Scenario(flights, **given | changes, start=at("06:00"), end=at("23:00"), turn=30)


def plan(**departures):
    """None cancels a flight."""
    times = {name: row[2] for name, row in SCHEDULE.items()} | departures
    return [
        {"flight": name, "status": "flown", "tail": SCHEDULE[name][4], "departure": at(time)}
        if time
        else {"flight": name, "status": "cancelled", "tail": None, "departure": None}
        for name, time in times.items()
    ]


def crewed(**legs):
    """A flight in brackets is a deadhead."""
    legs = {"C1": "F1 F2 F3", "C2": "F4 F5 F6"} | legs
    return [
        {"crew": crew, "flight": name.strip("()"), "role": "deadhead" if "(" in name else "operate"}
        for crew, names in legs.items()
        for name in names.split()
    ]


def later(start, scenario=None, flights=None, crew_plan=None, **news):
    return flightrec.replan(scenario or day(), flights or plan(), start=start, crew_plan=crew_plan or crewed(), **news)


def crew_of(wave, name):
    return wave._day.crews.by_name[name]


def legs_of(wave, name):
    return " ".join(leg.flight for leg in crew_of(wave, name).planned)


def test_a_leg_is_past_with_the_crew_that_flew_it_and_end_airports_stay():
    wave = later("2026-03-02 12:10Z", crew_plan=crewed(C1="F1 F2 F6", C2="F4 F5 F3"))
    assert [legs_of(wave, name) for name in ("C1", "C2")] == ["F1 F2 F6", "F4 F5 F3"]
    assert [(crew_of(wave, name).airport, crew_of(wave, name).end_airport) for name in ("C1", "C2")] == [
        ("ORD", "DTW"),
        ("DTW", "BNA"),
    ]
    assert wave._day.crews.operator == {"F6": "C1"}


def test_base_zone_and_ratings_stay_when_the_legs_that_gave_them_are_gone():
    aircraft = [{"tail": "N1", "type": "A320"}, {"tail": "N2", "type": "A319"}]
    scenario = day(aircraft=aircraft)
    wave = later(at("07:00"), scenario, plan(F1=None, F2=None, F3=None), crewed(C1=""))
    old, new = crew_of(scenario, "C1"), crew_of(wave, "C1")
    assert new.types == old.types == {"A319", "A320"}
    assert (new.base, new.clock, new.airport, new.end_airport) == ("ORD", old.clock, "ORD", "DTW")
    assert wave._day.crews.operator.items() >= {"F1": None, "F2": None, "F3": None}.items()
    assert not wave.warnings
    assert "crew_cover" in {v.rule for v in flightrec.check(wave, plan(), crew_plan=crewed(C1="")).violations}


def test_what_is_left_runs_down():
    scenario = day(crews=[{"crew": "C1", "flight_minutes_left": 500, "duty_minutes_left": 900}])
    actuals = [{"flight": "F2", "actual_arrival": at("11:10")}]
    crew = crew_of(later(at("11:30"), scenario, actuals=actuals), "C1")
    assert (crew.flight_minutes_left, crew.duty_minutes_left) == (500 - 60 - 70, 900 - 255)


def test_a_crew_whose_first_leg_left_late_has_been_on_duty_since_it_was_told_to_report():
    wave = later(at("09:45"), actuals=[{"flight": "F1", "actual_departure": at("08:30")}])
    assert crew_of(wave, "C1").waited == (minute("07:15"), minute("08:30"))
    assert crew_of(wave, "C2").waited is None
    limited = wave.replace(duty_limits=[{"report_from": "00:00", "legs": 1, "minutes": 340}])
    ahead = [row for row in plan() if row["flight"] in wave._day.open]
    [violation] = flightrec.check(limited, ahead, crew_plan=crewed(C1="F2 F3", C2="F5 F6")).violations
    assert (violation.rule, violation.flight, violation.minutes) == ("flight_duty_period", "F3", 5)


def test_a_crew_that_was_told_of_a_delay_has_not_reported():
    wave = later(at("07:30"), flights=plan(F1="08:30"))
    assert crew_of(wave, "C1").waited is None
    assert crew_of(wave, "C1").planned[0].departure == minute("08:30")


def test_a_late_landing_takes_away_the_rest_before_a_report():
    scenario = day(crew={"rest": 10, "rest_at_base": 10, "report": 20})
    assert crew_of(later(at("11:50"), scenario), "C1").waited == (minute("11:40"), minute("11:50"))
    actuals = [{"flight": "F2", "actual_arrival": at("11:25")}]
    assert crew_of(later(at("11:50"), scenario, actuals=actuals), "C1").waited is None


def test_a_called_reserve_keeps_its_report_and_is_not_paid_for_again():
    crew_plan = crewed(C1="F1 F2", R1="F3")
    wave = later(at("11:00"), crew_plan=crew_plan)
    verdict = flightrec.check(wave, plan(), crew_plan=crewed(C1="", C2="F6", R1="F3"))
    assert verdict.valid and verdict.costs["reserve"] == verdict.costs["crew_change"] == 0
    assert crew_of(later(at("11:00")), "R1").available_from == minute("12:30")


def test_a_reserve_that_is_called_only_for_a_ferry_is_no_reserve_before_it_or_after():
    scenario = day(
        ferry_routes="flown", aircraft=[*day().aircraft.to_pylist(), {"tail": "N3", "type": "A320", "airport": "ORD"}]
    )
    ferry = {"flight": "ferry-1", "status": "ferry", "tail": "N3", "origin": "ORD", "destination": "STL"}
    flights = [ferry | {"departure": at("08:30")}, *plan()]
    crew_plan = crewed(R1="ferry-1")
    waiting = later(at("07:30"), scenario, flights, crew_plan)
    verdict = flightrec.check(waiting, flights, crew_plan=crew_plan)
    assert verdict.valid and verdict.costs["reserve"] == 0
    gone = later(at("08:45"), waiting, flights, crew_plan)
    assert (legs_of(gone, "R1"), crew_of(gone, "R1").airport) == ("ferry-N3-20260302T0830Z", "STL")


def test_a_flight_cannot_have_left_while_its_crew_is_held_on_another():
    held = [{"kind": "delay", "target": "F2", "value": 120}]
    assert set(later(at("12:10"), disruptions=held)._day.open) == {"F3", "F6"}
    actuals = [{"flight": "F3", "actual_departure": at("12:05")}]
    assert set(later(at("12:10"), disruptions=held, actuals=actuals)._day.open) == {"F6"}


def test_a_flight_leaves_without_a_deadheading_crew_that_is_late():
    crew_plan = crewed(C2="F4 F5 (F3)", C1="F1 F2 F3", R1="F6")
    flights = plan(F6="12:40")
    held = [{"kind": "delay", "target": "F2", "value": 5}]
    assert legs_of(later(at("12:10"), flights=flights, crew_plan=crew_plan, disruptions=held), "C2") == "F4 F5 F3"
    crew_plan = crewed(C1="F1 F2 (F3)", C2="F4 F5 F3", R1="F6")
    held = [{"kind": "delay", "target": "F2", "value": 90}]
    wave = later(at("12:10"), flights=flights, crew_plan=crew_plan, disruptions=held)
    assert "F3" not in wave._day.open
    assert (legs_of(wave, "C1"), crew_of(wave, "C1").airport) == ("F1 F2", "ORD")


def test_a_sick_crew_is_off_from_the_new_start():
    wave = later(at("11:30"), disruptions=[{"kind": "crew_outage", "target": "C1"}])
    assert [start for start, _ in crew_of(wave, "C1").outages] == [minute("11:30")]


def test_a_crew_plan_of_other_flights_is_refused():
    with pytest.raises(flightrec.InputError, match="is on F3, which does not fly"):
        later(at("09:00"), flights=plan(F3=None))
    with pytest.raises(flightrec.InputError, match="F3 flies with no crew"):
        later(at("09:00"), crew_plan=crewed(C1="F1 F2"))


def test_guesses_are_warned_of():
    assert any("No crew plan is given" in text for text in flightrec.replan(day(), plan(), start=at("09:00")).warnings)
    flown = [{"flight": "F3", "actual_departure": at("12:00")}]
    wave = later(at("12:10"), flights=plan(F3=None), crew_plan=crewed(C1="F1 F2"), actuals=flown)
    assert any("F3 has flown, though the plan cancels it" in text for text in wave.warnings)


def test_a_wave_is_the_same_once_written_and_read(tmp_path):
    aircraft = [{"tail": "N1", "type": "A320"}, {"tail": "N2", "type": "A319"}]
    wave = later(at("08:50"), day(aircraft=aircraft), plan(F4="09:05"), crewed(C1="F1 F2", R1="F3"))
    flightrec.write_scenario(wave, tmp_path / "wave")
    assert flightrec.read_scenario(tmp_path / "wave") == wave


@pytest.mark.parametrize("passengers", [False, True])
def test_a_second_wave_with_no_news_is_no_dearer_even_if_it_stops_at_once(passengers):
    scenario = flightrec.generate_scenario(20, crews=True, passengers=passengers).replace(turn=40)
    first = flightrec.recover(scenario, threads=1, max_iterations=30)
    start = datetime.fromtimestamp(60 * (scenario._day.start + 150), UTC)
    in_force = {"crew_plan": first.crew_plan, "passenger_plan": first.passenger_plan}
    wave = flightrec.replan(scenario, first.plan, start=start, **in_force)
    ahead = [row for row in first.crew_plan.to_pylist() if row["departure"] >= start]
    standing = flightrec.check(wave, first.plan, crew_plan=ahead)
    assert standing.valid and standing.cost <= first.cost
    assert flightrec.recover(wave, threads=1, max_iterations=1).cost <= standing.cost


def test_the_command_finds_the_crew_plan_and_takes_a_sick_crew_off(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flightrec.write_scenario(day(costs={"crew_position": 0}), "day")
    run("solve day --out first --threads 1 --no-report")
    wave = "replan first/as-solved first/plan.csv --start 2026-03-02T10:15Z --threads 1 --no-report"
    calm = run(f"{wave} --out calm")
    assert "crew_plan.csv" in calm.output and "No flight has another crew." in calm.output
    sick = run(f"{wave} --sick C1 --out sick")
    # The reserve cannot leave before 12:30, so C2 takes F3 and leaves it F6.
    assert "Changed from the crew plan in force: 2 crew changes, 1 reserve." in sick.output
