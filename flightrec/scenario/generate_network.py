"""What invented days are made of: real US airports, real aircraft types, and block times from distance."""

from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

from flightrec.geography.airports import Airport, distance_km, find_airport
from flightrec.geography.zones import load_zone

# Neighbours in this list form one airline's pair of hubs, so each pair is within a regional jet's reach.
_HUBS = """
    ORD DEN ATL DTW IAH CLT DFW MIA MSP MEM PHX LAS EWR CLE SLC SFO PHL CVG LAX SEA
    MDW BWI JFK MCO STL DAL IAD BOS OAK SAN BNA HOU LGA PIT DCA TPA MCI MKE PDX SJC
"""
# Roughly by traffic, the busiest first.
_SPOKES = """
    FLL RDU SMF SNA AUS IND SAT ABQ MSY CMH ONT JAX RSW BUR PBI BDL TUS OKC BUF RNO OMA PVD TUL BHM ELP SDF MHT BOI
    RIC ORF GEG LIT DAY ROC GRR DSM ALB CHS GSO TYS SAV COS SYR ICT MSN XNA FAT JAN GSP HPN PSP SBA LEX CAE HSV CID
    SGF PNS BTR PWM LBB BTV SHV MAF AMA FSD MLI CRP FWA MOB EUG BZN BIL FAR RAP TLH MYR CHA GRB MFR
"""
HUBS = tuple(_HUBS.split())
SPOKES = tuple(_SPOKES.split())

_KM_A_MINUTE = 13
_TAXI_AND_CLIMB = 35


class Model(NamedTuple):
    name: str
    seats: int
    ground: int  # the least time that the timetable allows between flights
    reach: int  # the longest block time that it is scheduled for


MODELS = (
    Model("737-800", 160, 50, 270),
    Model("A320", 150, 45, 270),
    Model("CRJ-700", 70, 35, 170),
    Model("757-200", 186, 55, 300),
    Model("737-700", 137, 40, 270),
    Model("ERJ-145", 50, 30, 160),
    Model("A319", 124, 45, 270),
    Model("MD-88", 142, 45, 200),
    Model("737-300", 128, 40, 220),
    Model("CRJ-200", 50, 30, 150),
    Model("717-200", 117, 35, 180),
    Model("CRJ-900", 76, 35, 180),
)


def _airport(code: str) -> Airport:
    airport = find_airport(code)
    assert airport is not None  # no code ever leaves the table
    return airport


@cache
def block_minutes(origin: str, destination: str) -> int:
    """Gate to gate, in steps of five minutes. Westbound takes longer, against the wind."""
    a = _airport(origin)
    b = _airport(destination)
    flying = distance_km(a, b) / _KM_A_MINUTE
    wind = 1.05 if b.longitude < a.longitude else 0.95
    return 5 * round((_TAXI_AND_CLIMB + flying * wind) / 5)


def local_midnight(airport: str, midnight_utc: datetime) -> int:
    """Minutes from midnight UTC to the airport's own."""
    offset = midnight_utc.astimezone(load_zone(_airport(airport).zone)).utcoffset() or timedelta()
    return -offset // timedelta(minutes=1)


def fleet_model(number: int) -> Model:
    """Past the end of the list, further fleets of the same types get a number."""
    lap, index = divmod(number, len(MODELS))
    model = MODELS[index]
    return model._replace(name=f"{model.name} #{lap + 1}") if lap else model
