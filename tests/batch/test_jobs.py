import flightrec
from flightrec.batch.jobs import _digest, list_jobs


def fingerprint(source, overrides=None, **limits):
    [job] = list_jobs([source], overrides or {}, {"gap": 1e-4} | limits)
    assert job.error is None
    return job.fingerprint


def test_the_fingerprint_follows_contents_and_options_but_not_files(day, tmp_path):
    flightrec.write_scenario(day, tmp_path / "day")
    assert fingerprint(tmp_path / "day") == fingerprint(day)
    others = [
        fingerprint(day.disrupt("outage", "N101ZZ")),
        fingerprint(day.replace(costs={"swap": 1})),
        fingerprint(day, {"max_swaps": 2}),
        fingerprint(day, gap=0.01),
    ]
    assert len({fingerprint(day), *others}) == 5


def test_the_digest_is_the_released_one_unless_a_later_column_is_used():
    times = {"departure": "2026-03-02T12:00Z", "arrival": "2026-03-02T13:00Z"}
    quiet = flightrec.Scenario(
        [{"flight": "F1", "origin": "BOS", "destination": "JFK", "tail": "T1", **times}], turn=30
    )
    digests = [
        _digest(quiet.disrupt("maintenance", "T1", airport="JFK", value=60, **limit))
        for limit in ({}, {"cycles": 1}, {"flight_minutes": 1})
    ]
    assert _digest(quiet) == "6829a79b1f074cbfb815c40d3a1d04ff134153d26200c0132b32d86156a91aea"
    assert digests[0] == "aeeb22215c6158095788c7ad612ebb1da68464731e89bc788910b4853bd70cbc"
    assert len(set(digests)) == 3


def test_a_retrained_turn_model_changes_the_fingerprint(day, tmp_path):
    model = tmp_path / "turns.model"
    model.write_text("one")
    before = fingerprint(day, {"turn": str(model)})
    model.write_text("another")
    assert fingerprint(day, {"turn": str(model)}) != before


def test_names_are_unique_and_a_stranger_is_a_failed_job(day):
    jobs = list(list_jobs([("a", day), ("A", day), day, 7], {}, {}))
    assert [job.name for job in jobs] == ["a", "A (2)", "scenario-3", "scenario-4"]
    assert "is not a scenario" in jobs[-1].error
