// One strip chart for each picked value, all on the same time axis.

import { byId, duration, html, setText } from "./dom.js";
import { staleAfter } from "./products.js";

const keptMilliseconds = 3600e3;
const storageKey = "umbilical.plotted";
const plots = new Map();

function remembered() {
  try {
    return new Set(JSON.parse(localStorage.getItem(storageKey)));
  } catch {
    return new Set();
  }
}
const picked = remembered();

export const isPlotted = (row) => picked.has(row.key);

export function setPlotted(row, on) {
  if (on) {
    picked.add(row.key);
    addPoint(row);
  } else {
    picked.delete(row.key);
    plots.get(row.key)?.figure.remove();
    plots.delete(row.key);
  }
  try {
    localStorage.setItem(storageKey, JSON.stringify([...picked]));
  } catch {
    // Without storage, the choice lasts until the page is closed.
  }
}

function newPlot(row) {
  const close = html("button", { class: "quiet", "aria-label": `Stop plotting ${row.name}` }, "×");
  const plot = { points: [], canvas: html("canvas"), latest: html("span", { class: "value" }) };
  plot.figure = html("figure", { class: "plot", "data-name": row.name }, html("figcaption", {}, html("span", {}, row.name), plot.latest, close), plot.canvas);
  close.onclick = () => setPlotted(row, false);
  byId("plots").append(plot.figure);
  plots.set(row.key, plot);
  return plot;
}

export function addPoint(row) {
  if (!picked.has(row.key)) return;
  const plot = plots.get(row.key) ?? newPlot(row);
  const y = row.value && !row.value.x ? Number(row.value.n ?? row.value.t) : NaN;
  const last = plot.points.at(-1);
  if (!Number.isFinite(y) || last?.at >= row.at) return;
  plot.points.push({ at: row.at, y, joined: last && row.at - last.at <= plot.patience });
  plot.patience = staleAfter(row);
  while (plot.points[0].at < row.at - keptMilliseconds) plot.points.shift();
  plot.figure.dataset.points = plot.points.length;
  setText(plot.latest, `${row.value.t} ${row.unit}`.trim());
}

// Returns round numbers that span the values.
function ticksFor(points) {
  let [low, high] = points.reduce(([a, b], p) => [Math.min(a, p.y), Math.max(b, p.y)], [Infinity, -Infinity]);
  if (high - low <= Math.abs(high) * 1e-12) {
    const margin = Math.abs(high) / 100 || 1;
    [low, high] = [low - margin, high + margin];
  }
  const power = 10 ** Math.floor(Math.log10((high - low) / 2));
  const step = power * [1, 2, 5, 10].find((m) => m * power >= (high - low) / 2.5);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(14)));
}

function draw({ canvas, points: kept }, span, now, withTimes) {
  const [width, height, scale] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  [canvas.width, canvas.height] = [width * scale, height * scale];
  const start = kept.findIndex((p) => p.at >= now - span);
  if (start < 0) return;
  const points = kept.slice(start);
  const pen = canvas.getContext("2d");
  const colours = getComputedStyle(canvas);
  const ticks = ticksFor(points);
  pen.scale(scale, scale);
  pen.font = `11px ${colours.fontFamily}`;
  const left = Math.max(40, ...ticks.map((tick) => pen.measureText(tick).width + 8));
  const [top, bottom, right] = [8, height - (withTimes ? 20 : 8), width - 4];
  const x = (at) => right - ((now - at) / span) * (right - left);
  const y = (value) => bottom - ((value - ticks[0]) / (ticks.at(-1) - ticks[0])) * (bottom - top);

  Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
  for (const tick of ticks) {
    pen.fillStyle = colours.borderTopColor;
    pen.fillRect(left, Math.round(y(tick)), right - left, 1);
    pen.fillStyle = colours.outlineColor;
    pen.fillText(tick, left - 6, y(tick));
  }
  if (withTimes) {
    pen.fillText("now", right, height - 7);
    pen.textAlign = "left";
    pen.fillText(`${duration(span)} ago`, left, height - 7);
  }
  Object.assign(pen, { strokeStyle: colours.color, fillStyle: colours.color, lineWidth: 1.6, lineJoin: "round", lineCap: "round" });
  pen.beginPath();
  points.forEach((p, i) => {
    if (i === 0 || !p.joined) pen.moveTo(x(p.at) - 0.5, y(p.y));
    pen.lineTo(x(p.at), y(p.y));
  });
  pen.stroke();
  pen.beginPath();
  pen.arc(x(points.at(-1).at), y(points.at(-1).y), 2.6, 0, 2 * Math.PI);
  pen.fill();
}

export function drawPlots() {
  byId("plot-empty").hidden = plots.size > 0;
  [...plots.values()].forEach((plot, i) => draw(plot, 1000 * byId("plot-span").value, Date.now(), i === plots.size - 1));
}
