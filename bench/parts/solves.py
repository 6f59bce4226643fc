"""The parts that time whole solves."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from bench import cases, yardstick
from bench.measuring import measure_all
from bench.options import Options
from bench.records import Record
from flightrec.formats.datasets.roadef import read_roadef
from flightrec.formats.datasets.sabre import read_sabre

ONE_FLEET_SIZES = (100, 200, 400, 800, 1600)
ONE_DAY_INSTANCES = ("A01", "A02", "A03", "A04", "A06", "A07", "A08", "A09", "XA01", "XA03")


def generated(options: Options) -> Iterator[Record]:
    days = [cases.generated(size, network) for size in options.sizes for network in cases.NETWORKS]
    return measure_all("generated", days, _methods(options), options)


def folder(options: Options) -> Iterator[Record]:
    return measure_all("folder", cases.in_folder(options.scenarios), _methods(options), options)


def large(options: Options) -> Iterator[Record]:
    return measure_all("large", map(cases.generated, options.large_sizes), ["flightrec"], options)


def scaling(options: Options) -> Iterator[Record]:
    """Ten times the flights, hubs and fleets."""
    hubs = min(4, max(1, round(options.scale_from / 400)))
    days = [
        cases.generated(factor * options.scale_from, seed=seed, hubs=factor * hubs, fleets=2 * factor * hubs)
        for seed in range(options.seeds)
        for factor in (1, 10)
    ]
    return measure_all("scaling", days, ["flightrec"], options)


def one_fleet(options: Options) -> Iterator[Record]:
    days = [cases.generated(size, label="one-fleet", hubs=2, fleets=1) for size in ONE_FLEET_SIZES]
    return measure_all("one-fleet", days, ["flightrec"], options)


def public(options: Options) -> Iterator[Record]:
    data = options.data
    short = [
        cases.Case(f"sabre-{path.name[-1]}", partial(read_sabre, path)) for path in sorted(data.glob("sabre2016/Scn?"))
    ]
    roadef = [cases.Case(path.name, partial(read_roadef, path)) for path in sorted(data.glob("roadef2009/*/"))]
    short += [case for case in roadef if case.name in ONE_DAY_INSTANCES]
    long = [case for case in roadef if case.name not in ONE_DAY_INSTANCES]
    once = replace(options, repeats=1)
    yield from measure_all("public", short, ["flightrec"], replace(once, time_limit=options.one_day_limit))
    yield from measure_all(
        "public", long, ["flightrec"], replace(once, time_limit=options.multi_day_limit), options.multi_day_gap
    )


def _methods(options: Options) -> list[str]:
    return [method for method in options.methods if method != "yardstick" or yardstick.program(options).exists()]
