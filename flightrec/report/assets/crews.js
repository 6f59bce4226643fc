// What each crew's row holds: its pairing above, its legs in the plan below that, and its duties and rests under both.

const crewFlights = flights.map((flight) => ({ ...flight, bars: [] }));

// `why` is set on a leg that the crew gains or loses.
function addCrewBar(row, lane, number, operates, from, why) {
  const flight = crewFlights[number];
  const isCancelled = flight.state === "cancelled";
  const isChanged = why !== undefined && !isCancelled;
  const isFlown = lane === "recovered";
  const signs = [
    [isCancelled, "cancelled", "✕"],
    [isChanged, isFlown ? "swapped" : "moved", "⇄"],
    [!operates, "deadhead", "DH"],
    [isFlown && flight.state === "ferry", "", "◇"],
    [isFlown && flight.delay > 0, "delayed", `+${flight.delay}`],
  ].filter(([applies]) => applies);
  const look = [isFlown ? flight.state : isCancelled ? "" : "planned", ...signs.map((sign) => sign[1])].join(" ");
  const bar = addBar(flight, row, lane, from, look, signs.map((sign) => sign[2]));
  bar.facts = [
    ["Crew", `${row.name} ${isFlown ? (operates ? "operates" : "deadheads") : `was to ${operates ? "operate" : "deadhead"}`}`],
    ["Change", why],
  ];
  flight.bars[isFlown ? "unshift" : "push"](bar);
  if (isFlown && operates) flights[number].crew = row.name;
}

// A duty's limit is a mark, with a line to it from the release.
function addDuty(row, duty) {
  const look = duty.tight ? " tight" : "";
  row.duties.push({ ...duty, row, lane: "duties", look: `duty${look}`, title: `Duty of crew ${row.name}` });
  if (duty.limit !== null) row.marks.push({ from: Math.min(duty.to, duty.limit), to: duty.limit, look: `duty-limit${look}`, label: "" });
}

const crewRows = data.crews.rows.map(({ planned, legs, duties, rests, ...crew }) => {
  const row = { ...emptyRow(), ...crew, marks: [] };
  for (const [number, operates, from, why] of planned) addCrewBar(row, "planned", number, operates, from, why);
  for (const [number, operates, why] of legs) addCrewBar(row, "recovered", number, operates, flights[number].departure, why);
  for (const duty of duties) addDuty(row, duty);
  row.tightest = duties.filter((duty) => duty.left !== null).sort((a, b) => a.left - b.left)[0];
  for (const [from, to, label] of rests) {
    row.duties.push({ from, to, label, row, lane: "duties", look: "rest", title: `Crew ${row.name}: ${label.toLowerCase()}`, when: span(from, to) });
  }
  row.duties.sort((a, b) => a.from - b.from);
  row.changed = crew.changed; // a late flight is no change of crew
  finishRow(row);
  return row;
});

charts.crews = { name: "crews", all: crewRows, flights: crewFlights, from: data.crews.from, to: data.crews.to, height: 60, rowsOf: (action) => action.crews };
