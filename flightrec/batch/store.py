"""A batch's folder: one Parquet table that is always whole, its copy as CSV, and a folder for each plan."""

import hashlib
import logging
import re
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from flightrec.api.output import earlier_files
from flightrec.batch.jobs import Job
from flightrec.batch.task import CREW_COLUMNS, PASSENGER_COLUMNS, Outcome
from flightrec.formats.atomic import atomic_file, atomic_folder
from flightrec.formats.csv_output import write_csv
from flightrec.scenario.arrays import make_array, make_table
from flightrec.scenario.errors import Fault, InputError
from flightrec.scenario.schema import NUMBER, TEXT, WHOLE

_log = logging.getLogger(__name__)

FORMAT = 1
_FORMAT_KEY = b"flightrec_batch_format"
_MOST_TIME_SAVING = 0.02  # the share of the time that rewriting the table may take

RESULTS = pa.schema(
    {
        "scenario": TEXT,
        "status": TEXT,
        **dict.fromkeys(("cost", "lower_bound", "gap", "baseline_cost"), NUMBER),
        **dict.fromkeys(("flights", "cancelled", "delayed", "delay_minutes", "swaps", "ferries"), WHOLE),
        "on_time_rate": NUMBER,
        "seconds": NUMBER,
        "kind": TEXT,
        "target": TEXT,
        "minutes": WHOLE,
        "source": TEXT,
        "plan": TEXT,
        "error": TEXT,
        "fingerprint": TEXT,
        "sequential_cost": NUMBER,
        **dict.fromkeys((*PASSENGER_COLUMNS, *CREW_COLUMNS), WHOLE),
        "expected_cost": NUMBER,
    },
    metadata={_FORMAT_KEY: str(FORMAT)},
)

_ADDED = ("sequential_cost", *PASSENGER_COLUMNS, *CREW_COLUMNS, "expected_cost")  # not in the first release

Row = dict[str, Any]


class Store:
    """Rows of earlier runs stay until a scenario of the same name is solved again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._path = folder / "results.parquet"
        self._rows = {row["scenario"]: row for row in self._read()}
        self._is_copy_stale = False
        self._unsaved = True
        self._next_save = 0.0
        self.save()  # a folder that cannot be written fails now, not after the first solve

    def finished(self, job: Job) -> Row | None:
        row = self._rows.get(job.name)
        if row is None or row["plan"] is None or row["fingerprint"] != job.fingerprint:
            return None
        # A run that was killed may have replaced the plan and not yet the table.
        folder = self._folder / _plan_folder(job.name)
        stamp = folder / ".fingerprint"
        needed = [stamp.name, "plan.csv", *([] if row["crew_changes"] is None else ["crew_plan.csv"])]
        is_whole = all((folder / name).is_file() for name in needed)
        return row if is_whole and stamp.read_bytes() == job.fingerprint.encode() else None

    def add(self, job: Job, outcome: Outcome) -> Row:
        known = {"scenario": job.name, "source": job.source, "fingerprint": job.fingerprint}
        if outcome.files:
            folder = self._folder / _plan_folder(job.name)
            with atomic_folder(folder, stale=earlier_files(folder), seal=".fingerprint") as staging:
                for name, content in (outcome.files | {".fingerprint": job.fingerprint.encode()}).items():
                    (staging / name).write_bytes(content)
            known["plan"] = _plan_folder(job.name)
        cells = outcome.figures | (job.variation._asdict() if job.variation else {}) | known
        self._rows[job.name] = {name: cells.get(name) for name in RESULTS.names}
        self._unsaved = True
        return self._rows[job.name]

    def save_if_due(self) -> None:
        if time.monotonic() >= self._next_save:
            self.save()

    def save(self) -> None:
        if not self._unsaved:
            return
        began = time.monotonic()
        table = self.table(list(self._rows))
        with atomic_file(self._path) as path:
            pq.write_table(table, path)
        self._save_copy(table)
        self._unsaved = False
        self._next_save = began + (time.monotonic() - began) / _MOST_TIME_SAVING

    def _save_copy(self, table: pa.Table) -> None:
        """The copy is never read back. A spreadsheet that holds it open may lock it, which must not end the batch."""
        errors = make_array([text and " ".join(text.splitlines()) for text in table["error"].to_pylist()], TEXT)
        try:
            _refuse_other_file(self._path.with_suffix(".csv"))
            with atomic_file(self._path.with_suffix(".csv")) as path:
                write_csv(table.set_column(RESULTS.get_field_index("error"), "error", errors), path)
        except InputError as error:
            if not self._is_copy_stale:
                _log.warning("results.csv is not kept up to date. %s", error)
            self._is_copy_stale = True

    def table(self, names: list[str]) -> pa.Table:
        rows = [self._rows[name] for name in names]
        return make_table({column: [row[column] for row in rows] for column in RESULTS.names}, RESULTS)

    def _read(self) -> list[Row]:
        if not self._path.exists():
            return []
        try:
            with pq.ParquetFile(self._path) as file:
                stored = int((file.schema_arrow.metadata or {})[_FORMAT_KEY])
                if stored <= FORMAT:
                    table = file.read()
                    later = [name for name in _ADDED if name not in table.column_names]
                    rows = table.select([name for name in RESULTS.names if name not in later]).to_pylist()
                    return [row | dict.fromkeys(later) for row in rows]
        except (OSError, KeyError, ValueError, pa.ArrowException):
            fault = Fault("is not the table of a batch", str(self._path), fix="Move it, or write to another folder")
            raise InputError(fault) from None
        fix = "Upgrade flightrec, or write to another folder"
        raise InputError(Fault(f"has format {stored}, which is newer than {FORMAT}", str(self._path), fix=fix))


def _refuse_other_file(copy: Path) -> None:
    """Someone may keep a results.csv of their own in the folder."""
    with suppress(OSError), copy.open("rb") as file:
        if not re.search(rb"scenario\W+status\W+cost", file.read(100)):
            raise InputError(Fault("is not the table of a batch", str(copy), fix="Move it"))


def _plan_folder(name: str) -> str:
    """The name itself where any file system takes it."""
    plain = re.sub(r"[^A-Za-z0-9._-]+", "-", name)[:80].strip(".-")
    return (
        f"plans/{plain}"
        if plain and plain == name
        else f"plans/{plain}_{hashlib.sha256(name.encode()).hexdigest()[:8]}"
    )
