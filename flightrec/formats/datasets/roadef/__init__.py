"""The ROADEF 2009 challenge: its instances as scenarios, and plans as its solutions."""

from flightrec.formats.datasets.roadef.scenarios import NOTE, PASSENGER_NOTE, read_roadef

__all__ = ["NOTE", "PASSENGER_NOTE", "read_roadef"]
