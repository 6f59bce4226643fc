// The page's data, and its times: minutes from the start of recovery, shown on the scenario's clock.

const data = JSON.parse(document.getElementById("data").textContent);
const DAY = 1440;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

// Offsets come with the page, so neither the browser's own zone nor its zone database matters.
function wallMinute(minute, zone) {
  const offsets = data.zones[zone].offsets;
  const [, offset] = offsets.findLast(([from]) => from <= minute) ?? offsets[0];
  return data.start + minute + offset;
}

function timeOfDay(wall) {
  return new Date(wall * 60000).toISOString().slice(11, 16);
}

function dateOf(wall) {
  const date = new Date(wall * 60000);
  const year = data.to > 300 * DAY ? ` ${date.getUTCFullYear()}` : "";
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}${year}`;
}

// With no airport, times are on the axis's clock.
function span(from, to, origin, destination = origin) {
  const zoneAt = (airport) => data.airports[airport]?.zone ?? data.axisZone;
  const [first, last] = [wallMinute(from, zoneAt(origin)), wallMinute(to, zoneAt(destination))];
  const laterDate = dateOf(last) === dateOf(first) ? "" : `${dateOf(last)} `;
  return `${dateOf(first)} ${timeOfDay(first)} – ${laterDate}${timeOfDay(last)}`;
}

// Every name reaches the page through textContent, so none is read as markup.
function element(tag, className, text) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  if (text) made.textContent = text;
  return made;
}
