// One plot for each picked value, all on the same time axis. chart.js draws them.

import { drawChart } from "./chart.js";
import { byId, html, setText } from "./dom.js";
import { staleAfter } from "./row.js";

/** @typedef {import("./row.js").Row} Row */

/**
 * @typedef {object} Plot
 * @property {HTMLElement} figure
 * @property {HTMLCanvasElement} canvas
 * @property {HTMLElement} latest shows the last value
 * @property {import("./chart.js").Point[]} points
 * @property {number} joinWithin the next point is joined to the last if it comes within these milliseconds
 */

const keptMilliseconds = 3600e3;
const storageKey = "umbilical.plotted";

/** @type {Map<string, Plot>} by the row's key */
const plots = new Map();
const pickedKeys = loadPicked();

/** @returns {Set<string>} */
function loadPicked() {
  try {
    return new Set(JSON.parse(localStorage.getItem(storageKey) ?? "[]"));
  } catch {
    return new Set();
  }
}

function savePicked() {
  try {
    localStorage.setItem(storageKey, JSON.stringify([...pickedKeys]));
  } catch {
    // Without storage, the choice lasts until the page is closed.
  }
}

/** @param {Row} row */
export function isPlotted(row) {
  return pickedKeys.has(row.key);
}

/**
 * @param {Row} row
 * @param {boolean} on
 */
export function setPlotted(row, on) {
  if (on) {
    pickedKeys.add(row.key);
    addPoint(row);
  } else {
    pickedKeys.delete(row.key);
    plots.get(row.key)?.figure.remove();
    plots.delete(row.key);
  }
  savePicked();
}

/** @param {Row} row */
function addPlot(row) {
  const close = html("button", { class: "quiet", "aria-label": `Stop plotting ${row.name}` }, "×");
  close.onclick = () => setPlotted(row, false);
  const latest = html("span", { class: "value" });
  const caption = html("figcaption", {}, html("span", {}, row.name), latest, close);
  const canvas = html("canvas");
  const figure = html("figure", { class: "plot", "data-name": row.name }, caption, canvas);
  byId("plots", HTMLElement).append(figure);

  /** @type {Plot} */
  const plot = { figure, canvas, latest, points: [], joinWithin: 0 };
  plots.set(row.key, plot);
  return plot;
}

/**
 * Plots a row's latest value, if the row is picked and the value is a new number.
 * @param {Row} row
 */
export function addPoint(row) {
  if (!isPlotted(row)) return;
  const plot = plots.get(row.key) ?? addPlot(row);
  const { value, at } = row;
  if (!value || value.x) return;
  const y = Number(value.n ?? value.t);
  if (!Number.isFinite(y)) return;
  const last = plot.points.at(-1);
  if (last && last.at >= at) return;

  const joined = last !== undefined && at - last.at <= plot.joinWithin;
  plot.points.push({ at, y, joined });
  plot.joinWithin = staleAfter(row);
  while (plot.points[0].at < at - keptMilliseconds) plot.points.shift();
  plot.figure.dataset.points = String(plot.points.length);
  setText(plot.latest, `${value.t} ${row.unit}`.trim());
}

export function drawPlots() {
  byId("plot-empty", HTMLElement).hidden = plots.size > 0;
  const span = 1000 * Number(byId("plot-span", HTMLSelectElement).value);
  const now = Date.now();
  const all = [...plots.values()];
  for (const plot of all) {
    drawChart(plot.canvas, plot.points, { now, span, labelled: plot === all.at(-1) });
  }
}
