"""Jobs: named scenarios, ready to send to any machine, with a digest of what decides the plan."""

import hashlib
import pickle
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from flightrec.batch.sweep import Sweep, Variation
from flightrec.formats.scenario_reader import read_scenario
from flightrec.formats.sources import PACKED_SUFFIXES, stem_of
from flightrec.scenario.additions import ADDED_COLUMNS, stated_settings
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.scenario import Scenario
from flightrec.scenario.schema import CREW_TABLES, PASSENGER_TABLES, SCHEMAS
from flightrec.scenario.settings import Settings

Source = Scenario | str | PathLike[str]
Sources = Source | Mapping[str, Source] | Iterable[Source | tuple[str, Source]]


@dataclass(frozen=True)
class Job:
    name: str
    source: str | None = None  # the path that it was read from
    pickled: bytes = field(default=b"", repr=False)
    variation: Variation | None = None  # applied by the worker, so that a sweep costs the caller next to nothing
    fingerprint: str = ""
    error: str | None = None  # why it cannot be solved
    warnings: tuple[str, ...] = ()
    has_passengers: bool = False
    has_crews: bool = False


def list_jobs(scenarios: Sources, overrides: Mapping[str, Any], limits: Mapping[str, Any]) -> Iterator[Job]:
    """Lazily, so that a long batch is never all in memory."""
    taken: set[str] = set()
    options = repr((version("flightrec"), sorted(limits.items())))
    for job in _jobs(scenarios, overrides):
        name = job.name
        copies = 1
        while _as_a_file_name(name) in taken:
            copies += 1
            name = f"{job.name} ({copies})"
        taken.add(_as_a_file_name(name))
        digest = hashlib.sha256(f"{job.fingerprint}{job.variation}{options}".encode())
        yield replace(job, name=name, fingerprint=digest.hexdigest())


def _as_a_file_name(name: str) -> str:
    """Some file systems ignore case and Unicode form."""
    return unicodedata.normalize("NFC", name).casefold()


def describe_failure(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _jobs(scenarios: Sources, overrides: Mapping[str, Any]) -> Iterator[Job]:
    if isinstance(scenarios, Sweep):
        base = _load("", scenarios._scenario, overrides)
        yield from (replace(base, name=name, variation=one) for name, one in scenarios._variations.items())
        return
    listed: Iterable[Any] = [scenarios] if isinstance(scenarios, Scenario | str | PathLike) else scenarios
    for number, item in enumerate(listed.items() if isinstance(listed, Mapping) else listed, start=1):
        if isinstance(item, tuple) and len(item) == 2:
            yield _load(str(item[0]), item[1], overrides)
        else:
            yield _load(_name(item) if isinstance(item, str | PathLike) else f"scenario-{number}", item, overrides)


def _name(path: str | PathLike[str]) -> str:
    path = Path(path)
    if path.is_file():
        return stem_of(path.name) if path.suffix in PACKED_SUFFIXES else path.stem
    return path.resolve().name if path.name in ("", "..") else path.name


def _load(name: str, item: object, overrides: Mapping[str, Any]) -> Job:
    source = _text(str(item)) if isinstance(item, str | PathLike) else None
    try:
        if isinstance(item, str | PathLike):
            scenario = read_scenario(item, **overrides)
        elif isinstance(item, Scenario):
            scenario = item.replace(**overrides) if overrides else item
        else:
            raise InputError(Fault("is not a scenario", value=type(item).__name__, fix="Give a Scenario or its path"))
        return Job(
            _text(name),
            source,
            pickle.dumps(scenario),
            fingerprint=_digest(scenario),
            warnings=scenario.warnings,
            has_passengers=bool(scenario._day.passengers),
            has_crews=bool(scenario._day.crews),
        )
    except Exception as error:
        return Job(_text(name), source, error=_text(describe_failure(error)))


def _text(text: str) -> str:
    """File names need not be Unicode, but Parquet's text must be."""
    return text.encode(errors="backslashreplace").decode()


def _digest(scenario: Scenario) -> str:
    """Of the contents, so that touching, moving or resaving a file changes nothing."""
    import pyarrow.csv

    digest = hashlib.sha256(_settings_text(scenario.settings).encode())
    for name in SCHEMAS:
        if name in PASSENGER_TABLES and not scenario._day.passengers:
            continue
        if name in CREW_TABLES and not scenario._day.crews:
            continue
        text = pa.BufferOutputStream()
        pyarrow.csv.write_csv(_without_unused_additions(scenario, name), text)
        digest.update(text.getvalue())
    if (model := Path(str(scenario.settings.turn))).is_file():
        digest.update(model.read_bytes())
    return digest.hexdigest()


def _settings_text(settings: Settings) -> str:
    """As the first release's `repr` gave them."""
    texts = {name: repr(value) for name, value in stated_settings(settings).items()}
    costs = ", ".join(f"{name}={cost!r}" for name, cost in stated_settings(settings)["costs"].items())
    texts["costs"] = f"Costs({costs})"
    return f"Settings({', '.join(f'{name}={text}' for name, text in texts.items())})"


def _without_unused_additions(scenario: Scenario, name: str) -> pa.Table:
    """Columns that a release lacked count only where they are used, so that its stored results still match."""
    table = getattr(scenario, name)
    idle = set() if scenario._day.passengers else {"haul", "connection"}
    if not scenario.settings.costs.base_type_imbalance:
        idle.add("base_type")
    added = ADDED_COLUMNS.get(name, ())
    return table.drop_columns([c for c in added if c in idle or table[c].null_count == table.num_rows])
