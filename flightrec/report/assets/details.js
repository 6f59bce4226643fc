// The card shown for whatever is under the pointer or has the keyboard's focus.

const details = document.getElementById("details");
const airportName = (airport) => data.airports[airport].name;

function describe(item) {
  const flight = item.flight;
  if (!flight) return { title: item.title, facts: item.facts ?? [["When", item.when]] };
  const flownBy = (row, from) => [span(from, from + flight.block, flight.origin, flight.destination), row?.name].filter(Boolean).join(", ");
  const facts = [
    ["Planned", flight.plannedRow && flownBy(flight.plannedRow, flight.scheduled)],
    [flight.state === "past" ? "Left" : "Recovered", ["cancelled", "undecided"].includes(flight.state) ? flight.state : flownBy(flight.row, flight.departure)],
    ["Type", flight.row?.type],
    ["Not valid", flight.broken],
    ["Landing", flight.astray],
    ["Why", flight.cause],
    ["At risk", flight.risk],
    ["Fragile", flight.fragile],
    ...(item.facts ?? [["Crew", flight.crew]]),
  ];
  return {
    title: `${flight.name} · ${airportName(flight.origin)} → ${airportName(flight.destination)}`,
    facts: facts.filter(([, fact]) => fact),
  };
}

function showDetails(item, anchor) {
  const { title, facts } = describe(item);
  const list = element("dl");
  for (const [term, fact] of facts) list.append(element("dt", "", term), element("dd", "", fact));
  details.replaceChildren(element("h3", "", title), list);
  details.hidden = false;
  const fitsBelow = anchor.bottom + 8 + details.offsetHeight <= innerHeight;
  details.style.top = `${Math.max(0, fitsBelow ? anchor.bottom + 8 : anchor.top - 24 - details.offsetHeight)}px`;
  details.style.left = `${Math.max(0, Math.min(anchor.left, innerWidth - details.offsetWidth - 24))}px`;
}

function hideDetails() {
  details.hidden = true;
}
