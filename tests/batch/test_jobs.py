import flightrec
from flightrec.batch.jobs import list_jobs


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
