// Pointer, keyboard, filters, and the link from an action to its flights.

const LANES = ["shades", "planned", "recovered", "duties"];
const [find, airport, type, changedOnly] = ["find", "airport", "type", "changed"].map((id) => document.getElementById(id));
const tabs = document.querySelectorAll("#by button");
const actionList = document.querySelector("#actions ol");
const actionNodes = [...actionList.children];
let current = null; // the item that the keyboard comes back to
let offered = null; // the action that Tab stops at
let pointed = null; // the item whose details are shown

function point(item, pointerX) {
  for (const node of gantt.querySelectorAll(".twin")) node.classList.remove("twin");
  pointed = drawn.has(item) ? item : null;
  if (!pointed) return hideDetails();
  for (const bar of item.flight?.bars ?? []) drawn.get(bar)?.classList.add("twin");
  const { top, bottom, left } = drawn.get(item).getBoundingClientRect();
  showDetails(item, { top, bottom, left: pointerX ?? Math.max(left, gantt.getBoundingClientRect().left + LABEL) });
}

const focused = () => itemOf.get(document.activeElement);

function focusOn(item) {
  if (item) reveal(item).focus({ preventScroll: true });
}

function* lanesFrom(position, lane, step) {
  for (let index = position * LANES.length + lane; index >= 0 && index < view.rows.length * LANES.length; index += step) {
    const items = view.rows[Math.floor(index / LANES.length)][LANES[index % LANES.length]];
    if (items.length) yield items;
  }
}

function nearest(minute, [items]) {
  return items?.reduce((best, item) => (Math.abs(item.from - minute) < Math.abs(best.from - minute) ? item : best));
}

function neighbour(item, key) {
  const [position, lane, beside] = [view.rows.indexOf(item.row), LANES.indexOf(item.lane), item.row[item.lane]];
  const page = Math.max(1, Math.floor(gantt.clientHeight / view.height) - 2);
  return {
    ArrowLeft: () => beside[beside.indexOf(item) - 1],
    ArrowRight: () => beside[beside.indexOf(item) + 1],
    Home: () => beside[0],
    End: () => beside.at(-1),
    ArrowUp: () => nearest(item.from, lanesFrom(position, lane - 1, -1)),
    ArrowDown: () => nearest(item.from, lanesFrom(position, lane + 1, 1)),
    PageUp: () => nearest(item.from, lanesFrom(Math.max(0, position - page), 0, 1)),
    PageDown: () => nearest(item.from, lanesFrom(Math.min(view.rows.length - 1, position + page), LANES.length - 1, -1)),
    Enter: () => item.flight?.bars.find((bar) => bar !== item && view.rows.includes(bar.row)),
  }[key];
}

gantt.addEventListener("mousemove", (event) => point(itemOf.get(event.target.closest(".bar, .shade, .duty, .rest")), event.clientX));
gantt.addEventListener("mouseleave", () => point(focused()));
gantt.addEventListener("scroll", () => point(pointed === focused() ? pointed : null));
addEventListener("scroll", () => point(pointed === focused() ? pointed : null));
gantt.addEventListener("focusin", (event) => {
  if (event.target !== gantt) {
    current = focused();
    gantt.tabIndex = -1; // or Shift+Tab would stop at the chart itself and be sent back in
    point(current);
  } else if (gantt.matches(":focus-visible")) {
    const top = Math.floor(gantt.scrollTop / view.height);
    focusOn(view.rows.includes(current?.row) ? current : nearest(minuteAt(gantt.scrollLeft), lanesFrom(top, 1, 1)));
  }
});
gantt.addEventListener("focusout", () => {
  gantt.tabIndex = 0;
  point(null);
});
gantt.addEventListener("keydown", (event) => {
  if (event.key === "Escape") return point(null);
  const move = focused() && !event.altKey && !event.ctrlKey && !event.metaKey && neighbour(focused(), event.key);
  if (!move) return;
  event.preventDefault();
  focusOn(move());
});

function filter() {
  const text = find.value.trim().toLowerCase();
  const named = (thing) => thing.name.toLowerCase().includes(text);
  const place = airport.value === "" ? null : Number(airport.value);
  const ofType = (row) => type.value === "" || row.types.includes(type.value);
  const shown = view.all.filter(
    (row) =>
      ofType(row) &&
      (row.changed || !changedOnly.checked) &&
      (place === null || row.airports.has(place)) &&
      (named(row) || [...row.planned, ...row.recovered].some((bar) => named(bar.flight))),
  );
  showRows(shown, bands.filter((band) => place === null || band.airport === place));

  const shownActions = actionNodes.filter((_, index) => {
    const action = data.actions[index];
    const itsRows = Object.values(charts).flatMap((chart) => chart.rowsOf(action).map((row) => chart.all[row]));
    const itsFlights = action.flights.map((flight) => flights[flight]);
    const there = place === null || action.airport === place || itsFlights.some((flight) => flight.destination === place);
    const typed = type.value === "" || itsRows.some(ofType);
    return there && typed && (itsRows.some(named) || itsFlights.some(named));
  });
  // Taking actions out is several times quicker than hiding them.
  if (shownActions.length !== actionList.children.length || shownActions.some((node) => !node.isConnected)) {
    const list = new DocumentFragment();
    actionList.replaceChildren();
    for (const node of shownActions) list.append(node);
    actionList.append(list);
  }
  offerAction(shownActions[0]);
  const share = (part, all) => (part === all ? "" : `${part.toLocaleString("en")} of `) + all.toLocaleString("en");
  const counted = (some) => some.filter((row) => !row.unassigned).length;
  document.getElementById("shown").value = `${share(counted(shown), counted(view.all))} ${view.name}`;
  document.getElementById("actions-shown").value = share(shownActions.length, actionNodes.length);
  document.getElementById("no-rows").hidden = shown.length > 0;
}

// The same minute stays at the left edge, so that the two charts can be compared.
function showChart(name) {
  if (name === view.name) return;
  const left = minuteAt(gantt.scrollLeft + LABEL);
  Object.assign(view, charts[name]);
  document.getElementById("chart").dataset.by = name;
  for (const tab of tabs) tab.setAttribute("aria-pressed", tab.value === name);
  find.placeholder = name === "crews" ? "Crew or flight" : "Tail or flight";
  filter();
  redraw(xOf(left) - LABEL);
}

// The list is one stop for Tab, however long it is. Arrow keys move within it.
function offerAction(node) {
  offered?.setAttribute("tabindex", "-1");
  offered = node?.firstElementChild;
  offered?.setAttribute("tabindex", "0");
}

// What an action is about, the most telling first.
function itemsFor(action) {
  const itsRows = view.rowsOf(action).map((row) => view.all[row]);
  const bars = action.flights.flatMap((flight) => view.flights[flight].bars);
  if (action.forCrew) return [...bars.filter((bar) => bar.row === itsRows[0]), ...bars, ...[...itsRows[0].planned, ...itsRows[0].recovered].reverse()];
  return bars.length ? bars : itsRows.flatMap((row) => row.shades).filter((shade) => shade.look.includes("missed"));
}

actionList.addEventListener("focusin", (event) => offerAction(event.target.closest("li")));
actionList.addEventListener("keydown", (event) => {
  const sibling = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" }[event.key];
  if (!sibling) return;
  event.preventDefault();
  event.target.closest("li")?.[sibling]?.firstElementChild.focus();
});
actionList.addEventListener("click", (event) => {
  const action = data.actions[actionNodes.indexOf(event.target.closest("li"))];
  if (!action) return;
  showChart(action.forCrew ? "crews" : "aircraft");
  const item = itemsFor(action).find((candidate) => view.rows.includes(candidate.row));
  if (!item) return;
  gantt.scrollTop = (view.rows.indexOf(item.row) - 2) * view.height;
  gantt.scrollIntoView({ block: "nearest" });
  focusOn(item);
});

data.airports.forEach(({ name }, index) => airport.add(new Option(name, index)));
for (const name of [...new Set(rows.map((row) => row.type))].filter(Boolean).sort()) type.add(new Option(name, name));
for (const tab of tabs) tab.addEventListener("click", () => showChart(tab.value));
document.getElementById("filters").addEventListener("input", filter);
document.getElementById("filters").addEventListener("submit", (event) => event.preventDefault());
filter();
