// Draws a strip chart on a canvas. Its colours are the canvas's own, from style.css.

import { duration } from "./text.js";

/** @typedef {{at: number, y: number, joined: boolean}} Point joined is whether a line leads to it */
/** @typedef {{now: number, span: number, labelled: boolean}} TimeAxis in milliseconds */

/**
 * Where the chart lies on its canvas, in CSS pixels.
 * @typedef {object} Area
 * @property {number} left
 * @property {number} right
 * @property {(at: number) => number} x
 * @property {(value: number) => number} y
 */

/**
 * Returns round numbers that span the values.
 * @param {Point[]} points
 */
function ticksFor(points) {
  let low = Infinity;
  let high = -Infinity;
  for (const { y } of points) {
    low = Math.min(low, y);
    high = Math.max(high, y);
  }
  const flat = high - low <= Math.abs(high) * 1e-12;
  if (flat) {
    const margin = Math.abs(high) / 100 || 1;
    low -= margin;
    high += margin;
  }
  const range = high - low;
  const power = 10 ** Math.floor(Math.log10(range / 2));
  const multiple = [1, 2, 5].find((m) => m * power >= range / 2.5) ?? 10;
  const step = power * multiple;
  const first = Math.floor(low / step);
  const last = Math.ceil(high / step);
  // The precision keeps 0.30000000000000004 off the axis.
  return Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(14)));
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[]} ticks
 * @param {TimeAxis} time
 * @returns {Area}
 */
function areaFor(pen, ticks, time) {
  const labelWidths = ticks.map((tick) => pen.measureText(String(tick)).width + 8);
  const left = Math.max(40, ...labelWidths);
  const right = pen.canvas.clientWidth - 4;
  const top = 8;
  const bottom = pen.canvas.clientHeight - (time.labelled ? 20 : 8);
  const lowest = ticks[0];
  const highest = ticks[ticks.length - 1];
  return {
    left,
    right,
    x: (at) => right - ((time.now - at) / time.span) * (right - left),
    y: (value) => bottom - ((value - lowest) / (highest - lowest)) * (bottom - top),
  };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {CSSStyleDeclaration} style
 * @param {Area} area
 * @param {number[]} ticks
 * @param {TimeAxis} time
 */
function drawAxes(pen, style, { left, right, y }, ticks, time) {
  pen.textAlign = "right";
  pen.textBaseline = "middle";
  for (const tick of ticks) {
    pen.fillStyle = style.borderTopColor;
    pen.fillRect(left, Math.round(y(tick)), right - left, 1);
    pen.fillStyle = style.outlineColor;
    pen.fillText(String(tick), left - 6, y(tick));
  }
  if (time.labelled) {
    const baseline = pen.canvas.clientHeight - 7;
    pen.fillText("now", right, baseline);
    pen.textAlign = "left";
    pen.fillText(`${duration(time.span)} ago`, left, baseline);
  }
}

/**
 * Draws the line, with a dot at its end.
 * @param {CanvasRenderingContext2D} pen
 * @param {CSSStyleDeclaration} style
 * @param {Area} area
 * @param {Point[]} points
 */
function drawTrace(pen, style, { x, y }, points) {
  pen.strokeStyle = style.color;
  pen.fillStyle = style.color;
  pen.lineWidth = 1.6;
  pen.lineJoin = "round";
  pen.lineCap = "round";
  pen.beginPath();
  points.forEach((point, i) => {
    // Starting half a pixel early lets a point that stands alone be seen.
    if (i === 0 || !point.joined) pen.moveTo(x(point.at) - 0.5, y(point.y));
    pen.lineTo(x(point.at), y(point.y));
  });
  pen.stroke();

  const last = points[points.length - 1];
  pen.beginPath();
  pen.arc(x(last.at), y(last.y), 2.6, 0, 2 * Math.PI);
  pen.fill();
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Point[]} allPoints oldest first
 * @param {TimeAxis} time
 */
export function drawChart(canvas, allPoints, time) {
  // Setting the size also clears the canvas.
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const first = allPoints.findIndex((point) => point.at >= time.now - time.span);
  const pen = canvas.getContext("2d");
  if (first < 0 || !pen) return;

  const points = allPoints.slice(first);
  const style = getComputedStyle(canvas);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11px ${style.fontFamily}`;
  const ticks = ticksFor(points);
  const area = areaFor(pen, ticks, time);
  drawAxes(pen, style, area, ticks, time);
  drawTrace(pen, style, area, points);
}
