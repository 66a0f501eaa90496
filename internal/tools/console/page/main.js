// Takes frames from the server and hands each part to its panel.

import { byId, html, setText, show } from "./dom.js";
import { setCommands } from "./command.js";
import { drawDiagram } from "./diagram.js";
import { addLines, clearLog } from "./log.js";
import { drawLinks, drawTables } from "./panels.js";
import { drawPlots } from "./plot.js";
import { drawProducts, setProducts, takeValues } from "./products.js";

const silenceLimit = 5000;
let services = [];
let connected = false;
let heard = 0;
let source;

function connect() {
  source?.close();
  heard = Date.now();
  source = new EventSource("frames");
  source.onopen = () => {
    services = [];
    clearLog();
  };
  source.onmessage = (message) => take(JSON.parse(message.data));
  source.onerror = () => {
    connected = false;
    source.close();
    heard = Date.now() - silenceLimit + 1000;
  };
}

function take(frame) {
  connected = true;
  heard = Date.now();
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

function drawWarnings() {
  const warnings = services.flatMap((s) => {
    const name = s.status?.name ?? s.address;
    if (s.failure) return [`${name} cannot be reached. ${s.failure}`];
    return [...(s.status?.warnings ?? []), s.link?.hint, s.link?.recordError].filter(Boolean).map((text) => `${name}: ${text}`);
  });
  show(byId("warnings"), warnings.map((text) => html("li", {}, text)));
}

function drawSummary() {
  const up = services.filter((s) => s.status && !s.failure).length;
  const summary = byId("summary");
  setText(summary, connected ? `${up} of ${services.length} services up` : "Console unreachable; retrying");
  summary.className = `dot ${connected && up === services.length ? "good" : "critical"}`;
  document.body.classList.toggle("offline", !connected);
  setText(byId("clock"), `${new Date().toISOString().slice(0, 19).replace("T", " ")} UTC`);
}

setInterval(() => {
  if (Date.now() - heard > silenceLimit) {
    connected = false;
    connect();
  }
  drawSummary();
  drawProducts((index) => connected && !services[index]?.failure);
  drawPlots();
}, 200);
addEventListener("resize", () => drawDiagram(services));
connect();
