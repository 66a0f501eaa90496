// The table of data products. Only the rows in view exist, so thousands cost no more than a screenful.

import { byId, count, duration, html, matcher, setText } from "./dom.js";
import { addPoint, isPlotted, setPlotted } from "./plot.js";

const rowHeight = 24;
const listUnseenUpTo = 200;
const limitStates = [["", ""], ["nominal", "good"], ["warning", "warning"], ["critical", "critical"]];

const catalogs = []; // for each service, its rows by product id
const [view, body, search] = ["products", "product-rows", "product-search"].map(byId);
let all = [];
let listed = null; // null when it must be worked out again
let reachable = () => true;

export function setProducts(catalog) {
  const before = new Map(all.map((row) => [row.key, row]));
  catalogs[catalog.index] = new Map(catalog.products.map((product) => [product.id, (product.names ?? []).map((name, i) => {
    const key = `${catalog.name}/${name}`;
    // The last value outlives a restart, and is shown as stale until another comes.
    return {
      ...before.get(key), key, name, service: catalog.name, index: catalog.index, unit: product.units[i],
      description: product.description ?? "", text: `${name} ${catalog.name}`.toLowerCase(), outlived: true,
    };
  })]));
  all = catalogs.filter(Boolean).sort((a, b) => b.size - a.size).flatMap((products) => [...products.values()].flat());
  listed = null;
}

export function takeValues(products) {
  const now = Date.now();
  for (const product of products) {
    catalogs[product.s]?.get(product.i)?.forEach((row, i) => {
      const at = now - product.a;
      if (!row.value) listed = null;
      else if (at - row.at > 50) row.period = Math.max(at - row.at, 0.8 * (row.period ?? 0));
      Object.assign(row, { value: product.v[i], at, outlived: false });
      addPoint(row);
    });
  }
}

// A value is stale when its service is away, or it has missed three of its usual periods and 5 s.
export const staleAfter = (row) => Math.max(5000, 3 * (row.period ?? 0));

function list() {
  const matches = matcher(search.value);
  const unseenToo = search.value.trim() !== "" || all.length <= listUnseenUpTo;
  listed = all.filter((row) => (row.value || unseenToo) && matches(row.text));
  body.style.height = `${listed.length * rowHeight}px`;
  setText(byId("product-count"), listed.length === all.length ? count(all.length) : `${count(listed.length)} of ${count(all.length)}`);
}

function newRow() {
  const element = html("label", {}, html("input", { type: "checkbox" }), html("span", { class: "name" }, html("span"), html("small")),
    html("span"), html("span", { class: "unit" }), html("span"), html("span", { class: "age number" }));
  element.firstChild.onchange = () => setPlotted(element.row, element.firstChild.checked);
  return element;
}

function drawRow(element, row, position, now) {
  const [tick, name, value, unit, state, age] = element.children;
  const stale = row.value && (row.outlived || !reachable(row.index) || now - row.at > staleAfter(row));
  const [limit, colour] = limitStates[row.value?.l ?? 0];
  element.row = row;
  element.className = stale ? "product stale" : "product";
  element.style.top = `${position * rowHeight}px`;
  element.dataset.name = row.name;
  tick.checked = isPlotted(row);
  tick.disabled = Boolean(row.value?.x);
  setText(name.firstChild, row.name);
  setText(name.lastChild, row.service);
  name.title = `${row.name}\n${row.description}`.trim();
  setText(value, row.value?.t ?? "–");
  value.title = row.value?.r ? `${row.value.t} (raw ${row.value.r})` : value.textContent;
  value.className = `value number ${row.value?.l > 1 ? colour : ""}`;
  setText(unit, row.unit);
  setText(state, stale ? "stale" : limit);
  state.className = `state ${colour}`;
  setText(age, row.value ? duration(Math.max(now - row.at, 0)) : "");
}

export function drawProducts(isReachable = reachable) {
  reachable = isReachable;
  if (!listed) list();
  const first = Math.min(Math.max(Math.floor(view.scrollTop / rowHeight) - 2, 0), listed.length);
  const shown = listed.slice(first, first + Math.ceil(view.clientHeight / rowHeight) + 12);
  while (body.children.length < shown.length) body.append(newRow());
  while (body.children.length > shown.length) body.lastChild.remove();
  shown.forEach((row, i) => drawRow(body.children[i], row, first + i, Date.now()));
}

view.onscroll = () => drawProducts();
search.oninput = () => {
  listed = null;
  view.scrollTop = 0;
  drawProducts();
};
