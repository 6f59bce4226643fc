"""`python -m bench.roadef`: do the steps that are still to do, then report everything done so far."""

import json
import sys

from bench.roadef import steps
from bench.roadef.options import STEPS, Options, parse_options
from bench.roadef.table import Record, against_aircraft_first, against_best, read_best, verdict

_DO = {"import": steps.import_instance, "solve": steps.solve, "judge": steps.judge}


def main(arguments: list[str] | None = None) -> int:
    options = parse_options(arguments)
    options.out.mkdir(parents=True, exist_ok=True)
    is_warm = False
    for name in options.names:
        for step in (step for step in STEPS if step in options.only):
            record = _load(name, options)
            earlier = STEPS[: STEPS.index(step)]
            if not all(_has_succeeded(record, before) for before in earlier):
                print(f"{name:<6}{step:<8}waits for an earlier step", flush=True)
            elif options.again or not _is_done(name, record, step, options):
                if step == "solve" and not is_warm:
                    steps.warm_up(name, options)
                    is_warm = True
                kept = {before: record[before] for before in earlier}  # what came later is now out of date
                _save(name, kept, options)
                outcome = _DO[step](name, options)
                _save(name, kept | {step: outcome}, options)
                print(f"{name:<6}{step:<8}{_gist(outcome)}", flush=True)
    return _report(options)


def _has_succeeded(record: Record, step: str) -> bool:
    return step in record and "error" not in record[step]


def _is_done(name: str, record: Record, step: str, options: Options) -> bool:
    limits = steps.solve_limits(name, options) if step == "solve" else {}
    return _has_succeeded(record, step) and all(record[step][key] == value for key, value in limits.items())


def _load(name: str, options: Options) -> Record:
    path = options.out / f"{name}.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def _save(name: str, record: Record, options: Options) -> None:
    partial = options.out / f"{name}.partial"
    partial.write_text(json.dumps(record, indent=1), encoding="utf-8")
    partial.replace(options.out / f"{name}.json")


def _gist(outcome: steps.Outcome) -> str:
    figures = {"cost": "cost {:,.2f}", "seconds": "{:.1f} s", "peak_mb": "{:,.0f} MB", "valid": "valid: {}"}
    shown = [form.format(outcome[key]) for key, form in figures.items() if outcome.get(key) is not None]
    return outcome.get("error") or "  ".join(shown) or "done"


def _report(options: Options) -> int:
    records = {path.stem: _load(path.stem, options) for path in sorted(options.out.glob("*.json"))}
    if options.no_credit:
        text = against_aircraft_first(records)
    else:
        text = against_best(records, read_best(options.instances / "best.csv"))
    (options.out / "results.md").write_text(text + "\n", encoding="utf-8")
    print(f"\n{text}\n\nThis is in {options.out / 'results.md'}")
    verdicts = {verdict(record, same_prices=not options.no_credit) for record in records.values()}
    return 1 if verdicts - {"accepted", "pending", "no referee"} else 0


if __name__ == "__main__":
    sys.exit(main())
