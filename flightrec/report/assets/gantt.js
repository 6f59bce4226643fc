// Draws only what is in sight, so the size of the day does not matter.

const [LABEL, AXIS, LANE] = [104, 24, 18];
const MOST_LANES = 4;
const [READABLE_SCALE, LARGEST_SCALE] = [1.1, 8]; // pixels a minute
const TICK_STEPS = [15, 30, 60, 120, 180, 360, 720, DAY, 2 * DAY, 7 * DAY, 28 * DAY, 91 * DAY, 364 * DAY];

const gantt = document.getElementById("gantt");
const head = document.getElementById("head");
const body = document.getElementById("rows");
const view = { ...charts.aircraft, rows, bands: [], scale: 1 };
const drawn = new Map();
const itemOf = new WeakMap();

for (const [name, pixels] of [["label", LABEL], ["lane", LANE]]) gantt.style.setProperty(`--${name}`, `${pixels}px`);

const xOf = (minute) => LABEL + (minute - view.from) * view.scale;
const minuteAt = (x) => view.from + (x - LABEL) / view.scale;
const fittingScale = () => Math.max(gantt.clientWidth - LABEL - 1, 100) / (view.to - view.from);

function placed(node, minute) {
  node.style.left = `${xOf(minute)}px`;
  return node;
}

// What an item may say, the longest first. A narrow bar loses its name, then its delay, and keeps its signs.
function labelsFor(item, width) {
  if (item.flight) return item.labels;
  if (item.top) return [item.label, data.airports[item.airport].name];
  const besideAStay = item.lane === "shades" ? 50 : 0;
  return width > 7 * item.label.length + besideAStay ? [item.label] : [];
}

function drawItem(item) {
  const from = Math.max(item.from, view.from);
  const width = (Math.min(item.to, view.to) - from) * view.scale;
  const room = ((item.next?.from ?? Infinity) - from) * view.scale;
  const node = placed(labelled(element("div", item.look), labelsFor(item, width), room), from);
  node.style.width = `${Math.max(width, 2)}px`;
  if (item.top) node.style.top = `${item.top}px`;
  if (item.lane) {
    const { title, facts } = describe(item);
    node.tabIndex = -1;
    node.setAttribute("role", "img");
    node.setAttribute("aria-label", [title, ...facts.map((fact) => fact.join(": "))].join(". "));
  }
  itemOf.set(node, item);
  return node;
}

function drawRow(row, position) {
  const node = element("div", row.changed ? "row changed" : "row");
  const label = element("div", "tail");
  label.append(element("b", "", row.name), row.note);
  if (row.tightest) label.append(element("i", row.tightest.tight ? "tight" : "", row.tightest.label));
  label.title = `${row.name} ${row.note}`;
  node.style.top = `${position * view.height}px`;
  node.append(label);
  return node;
}

// Steps along the wall clock, so that ticks stay on round times when the clocks change.
function* ticks(from, to) {
  const step = TICK_STEPS.find((minutes) => minutes * view.scale >= (minutes < DAY ? 56 : 90)) ?? TICK_STEPS.at(-1);
  for (let minute = Math.max(from, view.from); minute < to; ) {
    const wall = wallMinute(minute, data.axisZone);
    if (wall % step === 0) yield [minute, wall];
    const wait = step - (wall % step);
    minute += wait > 180 ? wait - 120 : Math.min(wait, 15); // slowly towards a tick, in case the clocks change
  }
}

function draw() {
  const wanted = new Set();
  const keep = (key, parent, make) => {
    wanted.add(key);
    if (!drawn.has(key)) drawn.set(key, parent.appendChild(make()));
    return drawn.get(key);
  };
  const from = Math.floor(minuteAt(gantt.scrollLeft - 100));
  const to = Math.min(view.to, minuteAt(gantt.scrollLeft + gantt.clientWidth + 200));
  const inSight = (item) => item.to > Math.max(from, view.from) && item.from < to;

  for (const [minute, wall] of ticks(from, to)) {
    const [midnight, text] = wall % DAY === 0 ? [" midnight", dateOf(wall)] : ["", timeOfDay(wall)];
    if (xOf(minute) + 40 < xOf(view.to)) keep(`tick ${minute}`, head, () => placed(labelled(element("div", `tick${midnight}`), [text]), minute));
    keep(`rule ${minute}`, body, () => placed(element("div", `rule${midnight}`), minute));
  }
  keep("now", body, () => placed(element("div", "rule now"), 0));
  for (const band of view.bands.filter(inSight)) keep(band, head, () => drawItem(band));

  const first = Math.max(0, Math.floor(gantt.scrollTop / view.height) - 3);
  view.rows.slice(first, first + Math.ceil(gantt.clientHeight / view.height) + 6).forEach((row, offset) => {
    const node = keep(row, body, () => drawRow(row, first + offset));
    for (const item of itemsOf(row).filter(inSight)) keep(item, node, () => drawItem(item));
  });

  for (const [key, node] of drawn) {
    if (wanted.has(key) || node.contains(document.activeElement)) continue;
    node.remove();
    drawn.delete(key);
  }
  fitLabels();
  hideLabelsAcross(drawn.values(), [gantt.scrollLeft + LABEL, gantt.scrollLeft + gantt.clientWidth]);
  const left = Math.max(view.from, minuteAt(gantt.scrollLeft + LABEL));
  document.getElementById("corner").textContent = `${dateOf(wallMinute(left, data.axisZone))}, ${data.zones[data.axisZone].name}`;
}

function redraw(scrollLeft = gantt.scrollLeft) {
  for (const node of [...drawn.values()]) node.remove();
  drawn.clear();
  hideDetails();
  gantt.style.setProperty("--row", `${view.height}px`);
  head.style.width = body.style.width = `${xOf(view.to)}px`;
  body.style.height = `${view.rows.length * view.height}px`;
  gantt.scrollLeft = scrollLeft;
  draw();
}

// Bands come in order of importance. Those that find no lane show once their airport is chosen.
function showRows(shownRows, shownBands) {
  const lanes = [];
  view.rows = shownRows;
  view.bands = shownBands.flatMap((band) => {
    let lane = lanes.findIndex((taken) => taken.every((other) => other.to <= band.from || band.to <= other.from));
    if (lane < 0 && lanes.length === MOST_LANES) return [];
    if (lane < 0) lane = lanes.push([]) - 1;
    lanes[lane].push(band);
    return [{ ...band, top: AXIS + lane * LANE }];
  });
  head.style.height = `${AXIS + lanes.length * LANE + 1}px`;
  gantt.scrollTop = 0;
  redraw();
}

function zoomTo(scale) {
  const left = minuteAt(gantt.scrollLeft + LABEL);
  view.scale = Math.max(fittingScale(), Math.min(scale, LARGEST_SCALE));
  redraw(xOf(left) - LABEL);
}

function reveal(item) {
  const top = view.rows.indexOf(item.row) * view.height;
  const height = gantt.clientHeight - head.offsetHeight;
  gantt.scrollTop = Math.min(top, Math.max(gantt.scrollTop, top + view.height - height));
  const [left, right] = [xOf(Math.max(item.from, view.from)), xOf(item.to)];
  if (left < gantt.scrollLeft + LABEL || right > gantt.scrollLeft + gantt.clientWidth) gantt.scrollLeft = left - LABEL - 80;
  draw();
  return drawn.get(item);
}

gantt.addEventListener("scroll", draw);
document.getElementById("zoom-in").addEventListener("click", () => zoomTo(view.scale * 1.5));
document.getElementById("zoom-out").addEventListener("click", () => zoomTo(view.scale / 1.5));
document.getElementById("zoom-fit").addEventListener("click", () => zoomTo(0));
new ResizeObserver(draw).observe(gantt);
view.scale = Math.max(fittingScale(), READABLE_SCALE);
