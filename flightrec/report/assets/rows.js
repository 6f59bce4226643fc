// What each tail's row holds. An item is a bar or a shade: {from, to, look, label, ...}.

const [NEAR_A_CLOSURE, FIRST_STAY] = [90, 30]; // minutes

const emptyRow = () => ({ planned: [], recovered: [], duties: [], airports: new Set(), changed: false });
const rows = data.tails.map((tail) => ({ ...emptyRow(), ...tail, types: [tail.type], note: tail.type }));

const flights = data.flights.map(([name, origin, destination, scheduled, block, plannedRow, row, departure, state], index) => ({
  name, origin, destination, scheduled, block, departure, state,
  plannedRow: rows[plannedRow],
  row: rows[row],
  delay: state === "flown" ? departure - scheduled : 0,
  swapped: state === "flown" && plannedRow !== row && !rows[plannedRow].unassigned,
  cause: data.causes[index],
  risk: data.risks[index],
  fragile: data.fragile[index],
  astray: data.astray[index],
  broken: data.broken[index],
}));

function addBar(flight, row, lane, from, look, marks) {
  if (flight.broken && (lane === "recovered" || !flight.row)) [look, marks] = [`${look} broken`, ["⚠", ...marks]];
  const signs = marks.map((mark) => mark[0]);
  const labels = [[...marks, flight.name].join(" "), marks.join(" "), marks.join(""), signs.join(""), signs[0]];
  const bar = { flight, row, lane, from, to: from + flight.block, look: `bar ${look}`, labels };
  row[lane].push(bar);
  row.airports.add(flight.origin).add(flight.destination);
  row.changed ||= Boolean(flight.cause || flight.broken || flight.astray);
  return bar;
}

function addPlanned(flight) {
  const [look, marks] = flight.state === "cancelled" ? ["cancelled", ["✕"]] : flight.swapped ? ["planned moved", ["⇄"]] : ["planned", []];
  return addBar(flight, flight.plannedRow, "planned", flight.scheduled, look, marks);
}

function addRecovered(flight) {
  const signs = [
    [flight.astray, "astray", "⚠"],
    [flight.risk, "risky", "!"],
    [flight.fragile, "fragile", "▲"],
    [flight.state === "ferry", "", "◇"],
    [flight.swapped, "swapped", "⇄"],
    [flight.delay > 0, "delayed", `+${flight.delay}`],
  ].filter(([applies]) => applies);
  const look = [flight.state, ...signs.map((sign) => sign[1])].join(" ");
  return addBar(flight, flight.row, "recovered", flight.departure, look, signs.map((sign) => sign[2]));
}

for (const flight of flights) {
  flight.bars = [flight.row && addRecovered(flight), flight.plannedRow && addPlanned(flight)].filter(Boolean);
}

function finishRow(row) {
  row.shades = row.shades.map((shade) => ({ ...shade, row, lane: "shades", look: `shade ${shade.look}` }));
  row.changed ||= row.shades.some((shade) => shade.look.includes("missed"));
  for (const lane of ["planned", "recovered", "shades"]) row[lane].sort((a, b) => a.from - b.from);
  for (const bars of [row.planned, row.recovered]) bars.forEach((bar, index) => (bar.next = bars[index + 1]));
}
rows.forEach(finishRow);

const bands = data.bands.map((band) => ({ ...band, look: `shade ${band.kind}` }));
const closuresAt = data.airports.map(() => []);
for (const band of bands) if (band.kind === "closure") closuresAt[band.airport].push(band);

// A closure is shaded on the tails that leave or land there in or near it. On the others it would be noise.
function closuresOf(row) {
  const met = new Set();
  for (const bar of [...row.planned, ...row.recovered]) {
    for (const [airport, minute] of [[bar.flight.origin, bar.from], [bar.flight.destination, bar.to]]) {
      for (const band of closuresAt[airport]) {
        if (band.from - NEAR_A_CLOSURE <= minute && minute < band.to + NEAR_A_CLOSURE) met.add(band);
      }
    }
  }
  return [...met].map((band) => ({ ...band, row, label: "" }));
}

// Where the aircraft or the crew stands between its flights.
function staysOf(row) {
  return row.recovered.flatMap((bar, index) => {
    const stay = (from, to, airport) => ({ from, to, look: "stay", label: data.airports[airport].name });
    const after = stay(bar.to, row.recovered[index + 1]?.from ?? view.to, bar.flight.destination);
    return index ? [after] : [stay(bar.from - FIRST_STAY, bar.from, bar.flight.origin), after];
  });
}

function itemsOf(row) {
  row.items ??= [...staysOf(row), ...closuresOf(row), ...row.shades, ...(row.marks ?? []), ...row.duties, ...row.planned, ...row.recovered];
  return row.items;
}

// The charts that the page can show, one at a time. `all` is every row, and `height` that of one, in pixels.
const charts = {
  aircraft: { name: "aircraft", all: rows, flights, from: data.from, to: data.to, height: 43, rowsOf: (action) => action.rows },
};
