"""The names that airlines give our tables, columns and keywords. In each list, an earlier name wins."""

from flightrec.scenario.headers import crew_aliases, passenger_aliases
from flightrec.scenario.parsing.calendar import WEEKDAYS
from flightrec.scenario.parsing.values import key
from flightrec.scenario.schema import CREW_ROLES, DISRUPTION_KINDS, FLIGHT_STATUSES, MEASURES, PLAN_STATUSES


def _keys(names: dict[str, str]) -> dict[str, list[str]]:
    return {ours: [key(ours), *theirs.split()] for ours, theirs in names.items()}


def _spellings(choices: tuple[str, ...], **synonyms: str) -> dict[str, str]:
    return {name: ours for ours, names in _keys(dict.fromkeys(choices, "") | synonyms).items() for name in names}


_CANCELLED = "canceled cancel cnl cnx cxl cxld canx cncl 取消 已取消"

TABLES = _spellings(
    (),
    flights="flight schedule schedules flightschedule legs timetable 航班 航班表 航班计划",
    aircraft="aircrafts fleet tails 飞机 飞机表",
    disruptions="disruption",
    closures="closure airportclosures airportclosure 机场关闭",
    turns="turntimes",
    weather="天气",
    airports="",
    restrictions="",
    ferries="",
    locks="",
    announced="",
    constraints="",
    settings="scenario 设置",
    **passenger_aliases.TABLE_NAMES,
    **crew_aliases.TABLE_NAMES,
)

COLUMNS = _keys(
    {
        "flight": "flightid 航班唯一编号 flightnumber flightno flightnum flightnr fltid fltno fltnum fltnr flt"
        " flightcode flightdesignator 航班号 航班號 航班编号 航班 航班id legid callsign",
        "origin": "depstn depstation departurestation departureairport depairport originairport depapt depap adep orig"
        " org from fromairport 起飞机场 起飛機場 出发机场 始发机场 起飞站 始发站 出发地",
        "destination": "arrstn arrstation arrivalstation arrivalairport arrairport destinationairport arrapt arrap ades"
        " dest dst to toairport 到达机场 到達機場 降落机场 目的机场 到达站 目的站 目的地",
        "departure": "std scheduleddeparture scheduleddeparturetime scheddep scheddeparture scheddeptime crsdeptime"
        " sobt departuretime deptime dep departs 计划起飞时间 计划起飞 起飞时间 起飛時間 出发时间",
        "arrival": "sta scheduledarrival scheduledarrivaltime schedarr schedarrival schedarrtime crsarrtime sibt"
        " arrivaltime arrtime arr arrives 计划到达时间 计划到达 到达时间 到達時間 降落时间",
        "tail": "tailnumber tailnum tailno reg registration acreg aircraftreg aircraftregistration regn rego regno"
        " aircraftid 飞机尾号 飛機尾號 机尾号 尾号 机号 機號 飞机号 注册号 飞机id aircraft ac",
        "type": "aircrafttype actype actyp equipment equip eqp eqpt eqt fleet fleettype subfleet model 飞机型号"
        " 飛機型號 机型 機型 aircraft ac",
        "carrier": "airline operator uniquecarrier opuniquecarrier 航空公司 承运人",
        "passengers": "pax booked bookedpax 旅客数 旅客人数",
        "status": "flightstatus 状态 航班状态",
        "actual_departure": "atd aobt actualdep actualdeparturetime 实际起飞时间 实际起飞",
        "actual_arrival": "ata aibt actualarr actualarrivaltime 实际到达时间 实际到达",
        "actual_tail": "actualreg actualregistration",
        "actual_destination": "divertedto diversionairport 备降机场",
        "seats": "capacity 座位数",
        "airport": "station stn startairport location 机场 機場 起点机场",
        "end_airport": "终点机场",
        "available_from": "startavailabletime 最早可用时间",
        "available_until": "availableto endavailabletime 最晚可用时间",
        "kind": "disruption event type 类型",
        "target": "subject 对象",
        "start": "starttime from begin 开始时间 关闭开始时间",
        "end": "endtime until to 结束时间 关闭结束时间",
        "value": "minutes",
        "flight_minutes": "flightmins flightmin flyingminutes flightminutesremaining remainingflightminutes"
        " flightminutesleft maxflightminutes flighttimeremaining remainingflighttime 剩余飞行分钟",
        "cycles": "flightcycles fc cyclesremaining remainingcycles cyclesleft cyclestogo maxcycles fcremaining"
        " remainingfc landingsremaining remaininglandings 剩余循环 剩余起落",
        "minutes": "turn turntime groundtime mingroundtime mgt blocktime 过站时间",
        "timezone": "tz zone 时区",
        # The rest only help to read other columns.
        "estimated_departure": "etd 预计起飞时间 预计起飞",
        "estimated_arrival": "eta 预计到达时间 预计到达",
        "days": "班期",
        **{day: day[:3] for day in WEEKDAYS},
        "date": "flightdate fldate datop departuredate depdate dateofflight dof opdate day 日期 航班日期 起飞日期",
        "arrival_date": "arrdate 到达日期 降落日期",
        "id": "legid rowid 序号",
    }
)


def column_names(table: str) -> dict[str, list[str]]:
    """`COLUMNS`, and the further names that hold in this table."""
    further = passenger_aliases.COLUMN_NAMES.get(table, {}) | crew_aliases.COLUMN_NAMES.get(table, {})
    return COLUMNS | {ours: [*COLUMNS.get(ours, [key(ours)]), *theirs.split()] for ours, theirs in further.items()}


STATUSES = _spellings(
    FLIGHT_STATUSES,
    scheduled="sch sched planned ontime delayed boarding estimated expected estimateddeparture gateopen gateclosed"
    " finalcall checkin 计划 延误",
    departed="dep airborne inflight inair enroute active offblock offblocks taxiing 起飞 已起飞",
    landed="arrived arr onblock onblocks completed flown 到达 已到达",
    cancelled=_CANCELLED,
    diverted="div diversion divert 备降",
)
ANNOUNCED_STATUSES = _spellings(PLAN_STATUSES, cancelled=_CANCELLED)
KINDS = _spellings(
    DISRUPTION_KINDS,
    closure="close closed airportclosure 关闭 机场关闭",
    outage="aog ground grounded 故障",
    delay="delayed 延误",
    cancel=f"cancellation cancelled {_CANCELLED}",
    maintenance="mx 维修",
    parking_limit="parking parkingcapacity stands standlimit standcapacity apronlimit aproncapacity ramplimit"
    " rampcapacity mog maxonground maximumonground 停机位限制 机位限制",
    crew_outage="sick sickness sickcall crewsick crewunavailable fatigue fatigued 机组病假",
)
ROLES = _spellings(CREW_ROLES, **crew_aliases.ROLE_NAMES)
CONSTRAINT_MEASURES = _spellings(MEASURES, cancelled="canceled")
