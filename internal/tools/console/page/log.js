// The event log, newest first.

import { byId, html, matcher } from "./dom.js";

const kept = 1000;
const shown = 200;
const [list, search, alertsOnly] = ["log", "log-search", "log-alerts"].map(byId);
let lines = [];

function elementOf(line) {
  line.element ??= html("li", { class: line.alert ? "alert" : "" },
    html("span", { class: "muted" }, new Date(line.time).toISOString().slice(11, 23)),
    html("span", {}, line.service), html("span", { class: "muted" }, line.kind), html("span", {}, line.text));
  return line.element;
}

function draw() {
  const matches = matcher(search.value);
  const wanted = lines.filter((line) => (line.alert || !alertsOnly.checked) && matches(line.folded)).slice(-shown).reverse().map(elementOf);
  const keep = new Set(wanted);
  // Lines that stay are not touched, so the reader's place is kept while new ones come.
  for (const element of [...list.children]) if (!keep.has(element)) element.remove();
  wanted.forEach((element, i) => {
    if (list.children[i] !== element) list.insertBefore(element, list.children[i] ?? null);
  });
  if (wanted.length === 0) list.append(html("li", { class: "empty" }, lines.length ? "No event matches." : "No events yet."));
}

export function addLines(added) {
  if (added.length === 0) return;
  for (const line of added) line.folded = `${line.service} ${line.kind} ${line.text}`.toLowerCase();
  lines = lines.concat(added).slice(-kept);
  draw();
}

export function clearLog() {
  lines = [];
  draw();
}

search.oninput = alertsOnly.onchange = draw;
