"""The names that airlines give the passengers' tables, their columns and their cabins. An earlier name wins."""

from flightrec.scenario.parsing.values import key

TABLE_NAMES = {
    "itineraries": "itinerary bookings booking pnr pnrs passengers pax reservations passengeritineraries"
    " paxitineraries 行程 旅客 旅客行程",
    "cabins": "cabin classes cabinclasses seats seating configurations cabinconfigurations seatconfigurations 舱位",
    "compensation": "compensations delaycompensation 补偿",
    "downgrades": "downgrade downgrading downgradecosts 降舱",
    "ground_transport": "ground groundtransportation groundservices surface surfacetransport bus buses busses coaches"
    " trains rail 地面交通",
}
_CABIN = "cabinclass cabincode cabinname class travelclass classofservice serviceclass compartment 舱位 舱等"
_HAUL = "haultype flighthaul"
# In these tables only, since the other tables may have such headers for something else.
COLUMN_NAMES = {
    "itineraries": {
        "itinerary": "itineraryid itineraryno itinerarynumber itin itinid pnr pnrid pnrcode pnrlocator recordlocator"
        " recloc locator booking bookingid bookingno bookingnumber bookingref bookingreference reservation"
        " reservationid trip tripid group groupid 行程 行程号 订座记录 订单号 id",
        "flight": "flights service leg legs segment segments",
        "passengers": "paxcount passengercount numpax numpassengers npax nbpax noofpax noofpassengers numberofpax"
        " numberofpassengers totalpax totalpassengers partysize groupsize travellers travelers seats count size 人数",
        "cabin": _CABIN,
        "delay_cost": "tripdelay tripdelaycost delaycostperminute",
        "cancel_cost": "cancellationcost strandedcost",
        "max_delay": "maximumdelay",
        "destination": "finaldestination tripdestination",
    },
    "cabins": {"cabin": _CABIN, "seats": "seatcount numseats noofseats numberofseats"},
    "compensation": {
        "delay": "delayminutes delaymins mindelay minimumdelay fromdelay delayfrom minuteslate threshold minutes 延误",
        "cost": "compensation amount payment payout costperpassenger costperpax 金额",
        "trip_minutes": "triplength tripduration triptime mintrip mintripminutes mintriplength minduration duration",
    },
    "downgrades": {
        "booked": "bookedcabin bookedclass fromcabin fromclass from",
        "cabin": f"flown flowncabin flownclass tocabin toclass to {_CABIN}",
        "haul": _HAUL,
        "cost": "compensation amount refund costperpassenger costperpax 金额",
    },
    "ground_transport": {
        "service": "serviceid serviceno servicenumber bus busid busno busnumber train trainid trainno trainnumber coach"
        " flight flightno flightnumber 车次 班次 number id name",
    },
    "airports": {"connection": "connectiontime connectionminutes minconnection minimumconnectiontime mct"},
}
# The best first. B and E are left out: each is a cabin for some airlines, and an economy fare for others.
_USUAL_CABINS = (
    "first firstclass f 头等舱",
    "business businessclass biz j c 公务舱 商务舱",
    "premiumeconomy w 超级经济舱",
    "economy economyclass eco econ coach y 经济舱",
)
_CABIN_RANKS = {name: rank for rank, names in enumerate(_USUAL_CABINS) for name in names.split()}


def usual_rank(cabin: str) -> int | None:
    """From 0 for first class, where the name is a usual one. Y+ is not Y."""
    return None if "+" in cabin else _CABIN_RANKS.get(key(cabin))
