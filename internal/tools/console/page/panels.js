// The links and the parameter tables.

import { brief, byId, count, html, show } from "./dom.js";

const row = (tag, attributes, ...cells) => html("tr", attributes, ...cells.map((cell) => (cell instanceof Node ? cell : html(tag, {}, cell))));
const flagged = (n) => html("td", { class: Number(n) ? "warning" : "muted" }, count(n));
const crc = (summary) => summary.crc.toString(16).toUpperCase().padStart(4, "0");

function heading(service, detail, state, colour) {
  if (service.failure) [state, colour] = ["unreachable", "critical"];
  return html("h3", {}, service.status.name, html("span", { class: "muted", title: detail }, detail), html("span", { class: `dot ${colour}` }, state));
}

function linkCard(service) {
  const { link } = service;
  const faults = [
    [link.discardedBytes, "bytes discarded"], [link.crcFailures, "CRC failures"], [link.oversizeFrames, "oversize"], [link.timeouts, "timeouts"],
    [link.withheldTelecommands, "telecommands withheld"], [link.reopens, "reopens"],
    [link.missedByClients, "missed by slow clients"], [link.counts.dropped, "not sent"], [link.counts.expired, "expired"], [link.counts.unknown, "unknown"],
  ].filter(([n]) => Number(n)).map(([n, what]) => `${count(n)} ${what}`);
  const whileOpen = link.down ? ["down", "critical"] : ["open", "good"];
  return html("div", { class: "card" },
    heading(service, link.port, ...(link.open ? whileOpen : ["closed", "warning"])),
    html("p", { class: "muted" }, `${count(link.frames)} frames in, ${count(link.counts.acknowledged)} out`, link.error && `; ${link.error}`),
    faults.length > 0 && html("p", { class: "warning" }, faults.join(", ")),
    link.apids.length > 0 && html("table", {}, row("th", {}, "APID", "Packets", "Rate", "Missing", "Repeated"),
      ...link.apids.map((a) => row("td", {}, `${a.apid}`, count(a.packets), `${brief(a.rate)}/s`, flagged(a.missing), flagged(a.repeated)))));
}

function tableCard(service) {
  const { current, entries } = service.history;
  const blank = entries.length === 0 && current.crc === 0;
  const [state, colour] = current.crcValid ? ["CRC holds", "good"] : blank ? ["empty", "muted"] : ["CRC fails", "critical"];
  return html("div", { class: "card" },
    heading(service, `${count(current.bytes)} bytes`, state, colour),
    html("p", {}, blank ? "No table has been uploaded yet." : `Version ${current.version}, CRC ${crc(current)}`),
    entries.length > 0 && html("table", {}, row("th", {}, "No.", "Stored (UTC)", "Version", "CRC"),
      ...entries.map((e) => row("td", { class: e.current ? "current" : "" }, e.number, e.time.slice(0, 19).replace("T", " "), `${e.summary.version}`,
        html("td", { class: e.summary.crcValid ? "" : "critical" }, crc(e.summary))))));
}

function draw(panel, cards, none) {
  show(byId(panel), cards.length ? cards : [html("p", { class: "empty" }, none)]);
}

export const drawLinks = (services) => draw("links", services.filter((s) => s.link).map(linkCard), "No bridge is connected.");
export const drawTables = (services) => draw("tables", services.filter((s) => s.history).map(tableCard), "No parameter store is connected.");
