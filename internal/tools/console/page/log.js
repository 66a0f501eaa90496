// The event log, newest first.

import { byId, html } from "./dom.js";
import { matcher } from "./text.js";

/** @typedef {import("./frame.js").LogLine} LogLine */
/** @typedef {{line: LogLine, searchText: string, element?: Element}} Entry its element is made when first shown */

const keptLines = 1000;
const shownLines = 200;

const list = byId("log", HTMLElement);
const search = byId("log-search", HTMLInputElement);
const alertsOnly = byId("log-alerts", HTMLInputElement);

/** @type {Entry[]} oldest first */
let entries = [];

/** @param {Entry} entry */
function elementOf(entry) {
  const { time, service, kind, text, alert } = entry.line;
  entry.element ??= html("li", { class: alert ? "alert" : "" },
    html("span", { class: "muted" }, timeOfDay(time)),
    html("span", {}, service),
    html("span", { class: "muted" }, kind),
    html("span", {}, text));
  return entry.element;
}

/** @param {number} unixMilliseconds */
function timeOfDay(unixMilliseconds) {
  return new Date(unixMilliseconds).toISOString().slice(11, 23);
}

/**
 * Lines that stay are not touched, so the reader's place is kept while new ones come.
 * @param {Element[]} wanted
 */
function showOnly(wanted) {
  const staying = new Set(wanted);
  for (const element of [...list.children]) {
    if (!staying.has(element)) element.remove();
  }
  wanted.forEach((element, i) => {
    const inItsPlace = list.children.item(i);
    if (inItsPlace !== element) list.insertBefore(element, inItsPlace);
  });
}

function draw() {
  const matches = matcher(search.value);
  const matching = entries.filter(({ line, searchText }) => (line.alert || !alertsOnly.checked) && matches(searchText));
  showOnly(matching.slice(-shownLines).reverse().map(elementOf));
  if (matching.length === 0) {
    list.append(html("li", { class: "empty" }, entries.length > 0 ? "No event matches." : "No events yet."));
  }
}

/** @param {LogLine[]} lines */
export function addLines(lines) {
  if (lines.length === 0) return;
  const added = lines.map((line) => ({ line, searchText: `${line.service} ${line.kind} ${line.text}`.toLowerCase() }));
  entries = entries.concat(added).slice(-keptLines);
  draw();
}

export function clearLog() {
  entries = [];
  draw();
}

search.oninput = draw;
alertsOnly.onchange = draw;
