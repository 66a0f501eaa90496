// The cards of the links and of the parameter tables.

import { byId, html, show } from "./dom.js";
import { brief, count, dateAndTime } from "./text.js";

/** @typedef {import("./frame.js").Service} Service */
/** @typedef {import("./frame.js").Link} Link */
/** @typedef {import("./frame.js").History} History */
/** @typedef {{word: string, colour: string}} State */

/**
 * @param {Service} service
 * @param {string} detail
 * @param {State} lastKnown
 */
function heading(service, detail, lastKnown) {
  const state = service.failure ? { word: "unreachable", colour: "critical" } : lastKnown;
  return html("h3", {},
    service.status?.name,
    html("span", { class: "muted", title: detail }, detail),
    html("span", { class: `dot ${state.colour}` }, state.word));
}

/**
 * @param {string[]} titles
 * @param {HTMLElement[]} rows
 */
function table(titles, rows) {
  const header = html("tr", {}, ...titles.map((title) => html("th", {}, title)));
  return html("table", {}, header, ...rows);
}

/** @param {Link} link */
function linkState(link) {
  if (!link.open) return { word: "closed", colour: "warning" };
  if (link.down) return { word: "down", colour: "critical" };
  if (link.silent) return { word: "silent", colour: "critical" };
  return { word: "open", colour: "good" };
}

/** @param {Link} link */
function faultsOf(link) {
  const faults = [
    [link.discardedBytes, "bytes discarded"],
    [link.crcFailures, "CRC failures"],
    [link.oversizeFrames, "oversize"],
    [link.malformedFrames, "malformed"],
    [link.timeouts, "timeouts"],
    [link.withheldTelecommands, "telecommands withheld"],
    [link.reopens, "reopens"],
    [link.missedByClients, "missed by slow clients"],
    [link.counts.dropped, "not sent"],
    [link.counts.expired, "expired"],
    [link.counts.unknown, "unknown"],
  ];
  return faults.filter(([n]) => Number(n) > 0).map(([n, what]) => `${count(n)} ${what}`);
}

/** @param {string} n */
function faultCell(n) {
  return html("td", { class: Number(n) > 0 ? "warning" : "muted" }, count(n));
}

/** @param {import("./frame.js").APIDStatus} status */
function apidRow({ apid, packets, rate, missing, repeated }) {
  return html("tr", {},
    html("td", {}, `${apid}`),
    html("td", {}, count(packets)),
    html("td", {}, `${brief(rate)}/s`),
    faultCell(missing),
    faultCell(repeated));
}

/**
 * @param {Service} service
 * @param {Link} link
 */
function linkCard(service, link) {
  const traffic = `${count(link.frames)} frames in, ${count(link.counts.acknowledged)} out`;
  const faults = faultsOf(link);
  return html("div", { class: "card" },
    heading(service, link.port, linkState(link)),
    html("p", { class: "muted" }, traffic, link.error && `; ${link.error}`),
    faults.length > 0 && html("p", { class: "warning" }, faults.join(", ")),
    link.apids.length > 0 && table(["APID", "Packets", "Rate", "Missing", "Repeated"], link.apids.map(apidRow)));
}

/** @param {import("./frame.js").TableSummary} summary */
function crcText(summary) {
  return summary.crc.toString(16).toUpperCase().padStart(4, "0");
}

/** @param {History} history */
function isBlank({ current, entries }) {
  return entries.length === 0 && current.crc === 0;
}

/** @param {History} history */
function tableState(history) {
  if (history.current.crcValid) return { word: "CRC holds", colour: "good" };
  if (isBlank(history)) return { word: "empty", colour: "muted" };
  return { word: "CRC fails", colour: "critical" };
}

/** @param {import("./frame.js").HistoryEntry} entry */
function historyRow({ number, time, current, summary }) {
  return html("tr", { class: current ? "current" : "" },
    html("td", {}, number),
    html("td", {}, dateAndTime(time)),
    html("td", {}, `${summary.version}`),
    html("td", { class: summary.crcValid ? "" : "critical" }, crcText(summary)));
}

/**
 * @param {Service} service
 * @param {History} history
 */
function tableCard(service, history) {
  const { current, entries } = history;
  const stored = `Version ${current.version}, CRC ${crcText(current)}`;
  return html("div", { class: "card" },
    heading(service, `${count(current.bytes)} bytes`, tableState(history)),
    html("p", {}, isBlank(history) ? "No table has been uploaded yet." : stored),
    entries.length > 0 && table(["No.", "Stored (UTC)", "Version", "CRC"], entries.map(historyRow)));
}

/**
 * @param {string} panelId
 * @param {HTMLElement[]} cards
 * @param {string} ifNone
 */
function showCards(panelId, cards, ifNone) {
  show(byId(panelId, HTMLElement), cards.length > 0 ? cards : [html("p", { class: "empty" }, ifNone)]);
}

/** @param {Service[]} services */
export function drawLinks(services) {
  const cards = services.flatMap((service) => (service.link ? [linkCard(service, service.link)] : []));
  showCards("links", cards, "No bridge is connected.");
}

/** @param {Service[]} services */
export function drawTables(services) {
  const cards = services.flatMap((service) => (service.history ? [tableCard(service, service.history)] : []));
  showCards("tables", cards, "No parameter store is connected.");
}
