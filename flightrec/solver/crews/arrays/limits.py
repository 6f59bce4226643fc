"""The duty limits as tables, by the minute of the report on each crew's clock."""

from datetime import datetime, tzinfo

import numpy as np
from flightrec_kernels.crews.arrays import Rules

from flightrec.scenario.crews import Crews
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.legs import NEVER
from flightrec.turns.lookup import QUARTER

_A_DAY = 24 * 60


def read_rules(instance: Instance, crews: Crews, clocks: list[tzinfo]) -> Rules:
    day = instance.day
    legs = instance.legs
    settings = day.settings.crew
    minutes, flying = _limit_tables(crews)
    longest = np.maximum.accumulate(minutes[:, ::-1], axis=1)[:, ::-1].copy()
    start = day.start - legs.zero
    later = [leg.departure - legs.zero for crew in crews.by_name.values() for leg in crew.later[:1]]
    first_report = min([start, *later]) - settings.report
    reports = np.arange(first_report, max([int(legs.latest.max(initial=start)), start, *later]) + 1)
    band = np.array([bands(crews, clock, reports + legs.zero) for clock in clocks], np.int32).reshape(-1, len(reports))
    ends = np.where(np.diff(band, append=-1) != 0, reports, NEVER)
    least_gap = settings.release + min(crews.rest, crews.rest_at_base) + settings.report
    # The most that a duty which has lasted a whole rest could still allow.
    left = int(minutes.max()) - least_gap - settings.report
    rest_can_hurt = left > min(minutes.min() - settings.report, flying.min())
    return Rules(
        start=start,
        report=settings.report,
        release=settings.release,
        connection=settings.connection,
        lead=min(settings.connection, least_gap),
        max_duty=min(settings.max_duty, NEVER),
        rest=crews.rest,
        rest_at_base=crews.rest_at_base,
        rest_as_long_as_duty=bool(crews.rest_as_long_as_duty),
        rest_can_hurt=bool(rest_can_hurt),
        shortest_limit=int(minutes.min()),
        deadhead_cost=float(day.settings.costs.deadhead),
        position_cost=float(day.settings.costs.crew_position),
        minutes=minutes,
        flying=flying,
        longest=longest,
        first_report=first_report,
        band=band.astype(np.int64),
        band_end=np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1].astype(np.int32, order="C"),
        reach=np.maximum.accumulate(reports + longest[band, 1], axis=1).astype(np.int32),
    )


def bands(crews: Crews, clock: tzinfo, reports: np.ndarray) -> np.ndarray:
    """Of these Unix minutes."""
    quarters, place = np.unique(reports // QUARTER, return_inverse=True)
    times = [datetime.fromtimestamp(60 * QUARTER * quarter, clock) for quarter in quarters.tolist()]
    of_day = np.array([60 * time.hour + time.minute for time in times], np.int64)[place] + reports % QUARTER
    return np.searchsorted(sorted({limit.report_from for limit in crews.duty_limits}), of_day % _A_DAY, "right") - 1


def _limit_tables(crews: Crews) -> tuple[np.ndarray, np.ndarray]:
    """The flight duty period and the flying time, by [band, legs]."""
    starts = sorted({limit.report_from for limit in crews.duty_limits})
    tables = np.zeros((2, len(starts), max(limit.legs for limit in crews.duty_limits) + 1), np.int64)
    for limit in crews.duty_limits:
        own = slice(limit.legs if limit.legs > 1 else 0, None)
        tables[0, starts.index(limit.report_from), own] = min(limit.minutes, NEVER)
        tables[1, starts.index(limit.report_from), own] = min(limit.flight_minutes, NEVER)
    return tables[0], tables[1]
