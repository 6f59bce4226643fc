"""The model file: a zip archive of `model.json` and LightGBM's text for each forest. Nothing in it is executed."""

import json
import zipfile
import zlib
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

from flightrec.formats.atomic import atomic_file
from flightrec.geography.zones import load_zone
from flightrec.scenario.errors import Fault, InputError
from flightrec.turns.features import CATEGORIES, Features
from flightrec.turns.predictor import CONFIDENCES, MEAN, Predictor
from flightrec.turns.record import Period, Record, Score
from flightrec.turns.shape import is_shape

FORMAT = 2  # which added the shape
_MOST_BYTES = 64 * 2**20  # of one entry, unpacked
_RETRAIN = "`flightrec train` writes one"


def write_model(path: Path, predictor: Predictor, record: Record) -> None:
    description = {
        "format": FORMAT if predictor.shape else 1,
        "features": predictor.features.names,
        **asdict(predictor.features),
        "offsets": predictor.offsets,
        "margins": predictor.margins,
        **({"shape": predictor.shape} if predictor.shape else {}),
        **asdict(record),
        "training": record.training._asdict(),
        "test": record.test._asdict(),
        "scores": [score._asdict() for score in record.scores],
    }
    entries = {"model.json": json.dumps(description, indent=1, default=date.isoformat)}
    entries |= {f"trees-{name}.txt": text for name, text in predictor.trees.items()}
    with atomic_file(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        for name, text in entries.items():
            # A bare ZipInfo has a fixed date, so the same model gives the same bytes.
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)


def read_model(path: Path) -> tuple[Predictor, Record]:
    try:
        with zipfile.ZipFile(path) as archive:
            description = json.loads(_entry(archive, "model.json"))
            if description["format"] > FORMAT:
                problem = f"is a turn model of format {description['format']}, and this version reads up to {FORMAT}"
                raise InputError(Fault(problem, str(path), fix="Upgrade flightrec"))
            names = [MEAN] if f"trees-{MEAN}.txt" in archive.namelist() else list(map(str, CONFIDENCES))
            trees = {name: _entry(archive, f"trees-{name}.txt") for name in names}
        return _predictor(description, trees), _record(description)
    except InputError:
        raise
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror or error}", str(path))) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, LookupError, TypeError, ValueError):
        raise damaged(path) from None


def damaged(path: Path | None) -> InputError:
    return InputError(Fault("is not a turn model, or is damaged", str(path), fix=_RETRAIN))


def _entry(archive: zipfile.ZipFile, name: str) -> str:
    if archive.getinfo(name).file_size > _MOST_BYTES:
        raise ValueError("too large")
    return archive.read(name).decode()


def _predictor(description: dict[str, Any], trees: dict[str, str]) -> Predictor:
    features = Features(
        {name: list(map(str, description["vocabulary"][name])) for name in CATEGORIES},
        list(map(str, description["measurements"])),
        {airport: load_zone(zone).key for airport, zone in dict(description["zones"]).items()},
    )
    if list(features.names) != description["features"]:
        raise ValueError("other features")
    offsets = {str(level): float(description["offsets"][str(level)]) for level in CONFIDENCES}
    margins = {kind: int(description["margins"][kind]) for kind in ("airports", "types")}
    shape = tuple(map(float, description["shape"])) if description["format"] > 1 else None
    if shape is not None and not is_shape(shape):
        raise ValueError("no shape")
    return Predictor(features, trees, offsets, margins, shape)


def _record(description: dict[str, Any]) -> Record:
    training, test = (
        Period(date.fromisoformat(period["first"]), date.fromisoformat(period["last"]), int(period["turns"]))
        for period in (description["training"], description["test"])
    )
    scores = [Score(**score) for score in description["scores"]]
    protocol, credit, rows, dropped = (description[key] for key in ("protocol", "credit", "rows", "dropped"))
    return Record(protocol, credit, rows, dict(dropped), training, test, scores)
