// Takes frames from the server and hands each part to its panel.

import { setCommands } from "./command.js";
import { drawDiagram } from "./diagram.js";
import { byId, html, setText, show } from "./dom.js";
import { addLines, clearLog } from "./log.js";
import { drawLinks, drawTables } from "./panels.js";
import { drawPlots } from "./plot.js";
import { drawProducts, setProducts, takeValues } from "./products.js";
import { dateAndTime } from "./text.js";

/** @typedef {import("./frame.js").Service} Service */

// In milliseconds.
const silenceLimit = 5000;
const retryPause = 1000;
const drawEvery = 200;

/** @type {Service[]} */
let services = [];
/** @type {EventSource | undefined} */
let source;
let connected = false;
let reconnectAt = 0; // unless a frame comes first

function connect() {
  source?.close();
  reconnectAt = Date.now() + silenceLimit;
  source = new EventSource("frames");
  source.onopen = () => {
    services = [];
    clearLog();
  };
  source.onmessage = (message) => takeFrame(JSON.parse(message.data));
  source.onerror = () => {
    connected = false;
    source?.close();
    reconnectAt = Date.now() + retryPause;
  };
}

/** @param {import("./frame.js").Frame} frame */
function takeFrame(frame) {
  connected = true;
  reconnectAt = Date.now() + silenceLimit;
  for (const catalog of frame.catalogs ?? []) {
    setProducts(catalog);
    setCommands(catalog);
  }
  for (const state of frame.states ?? []) services[state.index] = state;
  takeValues(frame.products ?? []);
  addLines(frame.log ?? []);
  if (frame.states) {
    drawDiagram(services);
    drawLinks(services);
    drawTables(services);
    drawWarnings();
  }
}

/** @param {Service} service */
function warningsOf({ address, failure, status, link }) {
  const name = status?.name ?? address;
  if (failure) return [`${name} cannot be reached. ${failure}`];
  const texts = [...(status?.warnings ?? []), link?.hint, link?.recordError];
  return texts.filter(Boolean).map((text) => `${name}: ${text}`);
}

function drawWarnings() {
  const items = services.flatMap(warningsOf).map((text) => html("li", {}, text));
  show(byId("warnings", HTMLElement), items);
}

function drawSummary() {
  const up = services.filter((service) => service.status && !service.failure).length;
  const allWell = connected && up === services.length;
  const summary = byId("summary", HTMLElement);
  setText(summary, connected ? `${up} of ${services.length} services up` : "Console unreachable; retrying");
  summary.className = allWell ? "dot good" : "dot critical";
  document.body.classList.toggle("offline", !connected);
  setText(byId("clock", HTMLElement), `${dateAndTime(new Date().toISOString())} UTC`);
}

function tick() {
  if (Date.now() > reconnectAt) {
    connected = false;
    connect();
  }
  drawSummary();
  drawProducts((index) => connected && !services[index]?.failure);
  drawPlots();
}

setInterval(tick, drawEvery);
addEventListener("resize", () => drawDiagram(services));
connect();
