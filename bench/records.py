"""Measurements, saved as they come. A new one replaces the old one of the same part, scenario and method."""

import json
from pathlib import Path
from typing import Any

from flightrec.formats.atomic import atomic_file

Record = dict[str, Any]


class Records:
    def __init__(self, out: Path) -> None:
        self._path = out / "records.json"
        stored = json.loads(self._path.read_text()) if self._path.exists() else []
        self._records: dict[tuple[str, str, str], Record] = {_key(record): record for record in stored}

    def add(self, record: Record) -> None:
        self._records[_key(record)] = record
        with atomic_file(self._path) as path:
            path.write_text(json.dumps(self.of()))

    def get(self, part: str, scenario: str, method: str = "flightrec") -> Record | None:
        return self._records.get((part, scenario, method))

    def of(self, *parts: str) -> list[Record]:
        """Of every part, if none is named."""
        return [record for record in self._records.values() if not parts or record["part"] in parts]


def is_timed(record: Record) -> bool:
    return record["status"] not in ("error", "invalid", "unsupported", "memory_limit")


def counted_seconds(record: Record) -> float:
    """A time-out counts as its limit."""
    return record["time_limit"] if record["status"] == "time_limit" else record["seconds"]


def _key(record: Record) -> tuple[str, str, str]:
    return record["part"], record["scenario"], record["method"]
