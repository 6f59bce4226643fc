"""The names that airlines give the crews' tables, their columns and their roles. An earlier name wins."""

import re

TABLE_NAMES = {
    "crews": "crew crewlist flightcrews cockpitcrews 机组",
    "pairings": "pairing crewpairings crewpairing crewlegs crewassignments 任务环 机组任务",
    "duty_limits": "dutylimit fdp fdplimits fdptable maxfdp ftl ftllimits 值勤期限制",
}
# A crew may fly several pairings, so its own name counts before theirs.
_CREW = (
    "crewid crewno crewnr crewnumber crewcode crewname flightcrew cockpitcrew operatingcrew 机组 机组编号 机组号"
    " pairing pairingid pairingno pairingnr pairingnumber pairingcode pairingname trip tripid tripno tripnumber"
)
# In these tables only, since the other tables may have such headers for something else.
COLUMN_NAMES = {
    "flights": {"crew": _CREW},
    "crews": {
        "crew": f"{_CREW} id name",
        "type": "rating typerating qualification family",
        "base": "crewbase homebase domicile 基地",
        "timezone": "acclimatisedto acclimatizedto acclimatedto hometimezone",
        "airport": "currentairport currentstation currentlocation",
        "available_from": "earliestreport",
        "available_until": "latestrelease",
        "flight_minutes_left": "flightminutesremaining remainingflightminutes blockminutesleft flighttimeleft"
        " flighttimeremaining remainingflighttime blocktimeleft blocktimeremaining flighthoursleft"
        " flighthoursremaining remainingflighthours blockhoursleft blockhoursremaining",
        "duty_minutes_left": "dutyminutesremaining remainingdutyminutes dutytimeleft dutytimeremaining"
        " remainingdutytime dutyhoursleft dutyhoursremaining remainingdutyhours",
    },
    "pairings": {
        "crew": _CREW,
        "flight": "flights leg legs sector segment",
        "role": "legrole crewrole legtype dutytype dutycode activity activitytype activitycode 任务性质",
        "deadhead": "dh dhd isdeadhead deadheading deadheadflag dhflag dhind positioning ispositioning 置位",
    },
    "duty_limits": {
        "report_from": "report reporttime reportingtime timeofreport reportstart startoffdp fdpstart dutystart start"
        " starttime from 报到时间",
        "legs": "sectors segments flightsegments minlegs minsectors legsfrom numberoflegs numberofsectors"
        " numberofsegments 航段数",
        "minutes": "fdp maxfdp maximumfdp fdplimit fdpminutes maxfdpminutes flightdutyperiod maxflightdutyperiod"
        " dutylimit dutyminutes maxminutes limit fdphours maxfdphours hours 飞行值勤期",
        "flight_minutes": "flighttime maxflighttime maximumflighttime flighttimelimit blockminutes maxblock"
        " maxblocktime flighthours maxflighthours blockhours 飞行时间",
    },
}
ROLE_NAMES = {
    "operate": "operating operates operated operational op ops opr oper o fly flying flight flt active working 执飞",
    "deadhead": "deadheading deadheads dh dhd dhc d positioning position pos posn psn pax paxing passenger 置位 加机组",
}
DEADHEAD_MARK = re.compile(r"[(\[]?\b(?:dhd?|deadhead|positioning)\b[)\]:]?", re.IGNORECASE)
NO_CREW = frozenset({"tba", "tbd", "tbn", "open", "opentime", "unassigned", "uncovered", "uncrewed", "?"})
