import json

from bench.crews import main

RECORD = {"crews": 81, "cost": 18_760, "sequential_cost": None, "gap": 0, "seconds": 1, "early": 20_636, "peak_mb": 9}


def report(folder, capsys, **record):
    (folder / "scenarios" / "crew-f100").mkdir(parents=True, exist_ok=True)
    sound = RECORD | {"lower_bound": 18_760, "judged": {"the referee": 18_760}}
    (folder / "crew-f100.json").write_text(json.dumps(sound | record))
    return main(["crew-f100", "--resume", "--out", str(folder), "--shared", str(folder)]), capsys.readouterr().out


def test_a_refusal_another_cost_or_a_false_bound_fails_the_run(tmp_path, capsys):
    status, text = report(tmp_path, capsys)
    assert status == 0
    assert "| +10.0% |" in text
    for record, fault in [
        ({"judged": {"the referee": None}}, "the referee refuses the plan"),
        ({"judged": {"the referee": 18_770}}, "the referee finds a cost of 18,770.00"),
        ({"cost": 18_800, "lower_bound": 18_770, "judged": {}}, "the bound is above a known plan"),
    ]:
        status, text = report(tmp_path, capsys, **record)
        assert status == 1
        assert fault in text
