// The table of data products. Only the rows in view have elements, so thousands cost no more than a screenful.

import { byId, html, setText } from "./dom.js";
import { addPoint, isPlotted, setPlotted } from "./plot.js";
import { setValue, staleAfter } from "./row.js";
import { count, duration, matcher } from "./text.js";

/** @typedef {import("./row.js").Row} Row */

const rowHeight = 24; // as in style.css
const spareRowsAbove = 2;
const spareRows = 12;
// With more rows than this, those that have had no value are listed only by a search.
const listUnseenUpTo = 200;
// By the number of the API's LimitState.
const limitStates = [
  { word: "", colour: "", alarm: false },
  { word: "nominal", colour: "good", alarm: false },
  { word: "warning", colour: "warning", alarm: true },
  { word: "critical", colour: "critical", alarm: true },
];

const viewport = byId("products", HTMLElement);
const body = byId("product-rows", HTMLElement);
const search = byId("product-search", HTMLInputElement);

/** @type {Map<number, Row[]>[]} for each service, its rows by product id */
const rowsByService = [];
/** @type {Row[]} */
let allRows = [];
/** @type {Row[] | null} null when they must be chosen again */
let listed = null;
/** @type {RowView[]} */
const views = [];
/** @type {(serviceIndex: number) => boolean} */
let isReachable = () => true;

/** @param {import("./frame.js").Catalog} catalog */
export function setProducts(catalog) {
  const earlier = new Map(allRows.map((row) => [row.key, row]));
  const rowsById = new Map(catalog.products.map((product) => [product.id, rowsOf(catalog, product, earlier)]));
  rowsByService[catalog.index] = rowsById;
  const largestFirst = rowsByService.filter(Boolean).sort((a, b) => b.size - a.size);
  allRows = largestFirst.flatMap((products) => [...products.values()].flat());
  listed = null;
}

/**
 * A row's last value outlives a restart, and is shown as stale until another comes.
 * @param {import("./frame.js").Catalog} catalog
 * @param {import("./frame.js").ProductEntry} product
 * @param {Map<string, Row>} earlier the rows so far, by key
 * @returns {Row[]}
 */
function rowsOf(catalog, product, earlier) {
  return (product.names ?? []).map((name, i) => {
    const key = `${catalog.name}/${name}`;
    const before = earlier.get(key);
    return {
      key,
      name,
      unit: product.units[i],
      description: product.description ?? "",
      service: catalog.name,
      serviceIndex: catalog.index,
      searchText: `${name} ${catalog.name}`.toLowerCase(),
      value: before?.value,
      at: before?.at ?? 0,
      period: before?.period ?? 0,
      fromBeforeRestart: true,
    };
  });
}

/** @param {import("./frame.js").Product[]} products */
export function takeValues(products) {
  const now = Date.now();
  for (const { s: serviceIndex, i: id, a: age, v: values } of products) {
    const rows = rowsByService[serviceIndex]?.get(id) ?? [];
    rows.forEach((row, i) => {
      if (!row.value) listed = null; // Its first value may bring it into the list.
      setValue(row, values[i], now - age);
      addPoint(row);
    });
  }
}

/** Returns the rows to list, and makes room for them. */
function listRows() {
  const matches = matcher(search.value);
  const unseenToo = search.value.trim() !== "" || allRows.length <= listUnseenUpTo;
  const rows = allRows.filter((row) => (row.value || unseenToo) && matches(row.searchText));
  body.style.height = `${rows.length * rowHeight}px`;
  const total = count(allRows.length);
  const howMany = rows.length === allRows.length ? total : `${count(rows.length)} of ${total}`;
  setText(byId("product-count", HTMLElement), howMany);
  return rows;
}

/**
 * @param {Row} row
 * @param {number} now
 */
function isStale(row, now) {
  if (!row.value) return false;
  return row.fromBeforeRestart || !isReachable(row.serviceIndex) || now - row.at > staleAfter(row);
}

/** The elements of one line of the table, which show one row after another as it scrolls. */
class RowView {
  /** @type {Row | undefined} */
  row;
  checkbox = html("input", { type: "checkbox" });
  name = html("span");
  service = html("small");
  nameCell = html("span", { class: "name" }, this.name, this.service);
  value = html("span");
  unit = html("span", { class: "unit" });
  state = html("span");
  age = html("span", { class: "age number" });
  element = html("label", {}, this.checkbox, this.nameCell, this.value, this.unit, this.state, this.age);

  constructor() {
    this.checkbox.onchange = () => {
      if (this.row) setPlotted(this.row, this.checkbox.checked);
    };
  }

  /**
   * @param {Row} row
   * @param {number} position in the list
   * @param {number} now
   */
  draw(row, position, now) {
    const { value } = row;
    const stale = isStale(row, now);
    const limit = limitStates[value?.l ?? 0];
    this.row = row;
    this.element.className = stale ? "product stale" : "product";
    this.element.style.top = `${position * rowHeight}px`;
    this.element.dataset.name = row.name;

    this.checkbox.checked = isPlotted(row);
    this.checkbox.disabled = Boolean(value?.x);
    setText(this.name, row.name);
    setText(this.service, row.service);
    this.nameCell.title = `${row.name}\n${row.description}`.trim();

    const shown = value?.t ?? "–";
    setText(this.value, shown);
    this.value.title = value?.r ? `${shown} (raw ${value.r})` : shown;
    this.value.className = `value number ${limit.alarm ? limit.colour : ""}`;
    setText(this.unit, row.unit);
    setText(this.state, stale ? "stale" : limit.word);
    this.state.className = `state ${limit.colour}`;
    setText(this.age, value ? duration(Math.max(now - row.at, 0)) : "");
  }
}

/** @param {number} wanted */
function keepViews(wanted) {
  while (views.length < wanted) {
    const view = new RowView();
    views.push(view);
    body.append(view.element);
  }
  for (const view of views.splice(wanted)) view.element.remove();
}

function drawRowsInView() {
  listed ??= listRows();
  const topRow = Math.floor(viewport.scrollTop / rowHeight);
  const first = Math.max(topRow - spareRowsAbove, 0);
  const fitting = Math.ceil(viewport.clientHeight / rowHeight);
  const inView = listed.slice(first, first + fitting + spareRows);
  keepViews(inView.length);
  const now = Date.now();
  inView.forEach((row, i) => views[i].draw(row, first + i, now));
}

/** @param {(serviceIndex: number) => boolean} reachable */
export function drawProducts(reachable) {
  isReachable = reachable;
  drawRowsInView();
}

viewport.onscroll = drawRowsInView;
search.oninput = () => {
  listed = null;
  viewport.scrollTop = 0;
  drawRowsInView();
};
