// Builds elements and words. Text only ever becomes a text node, never markup.

export const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Leaves an unchanged node alone, so that a selection in it survives.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Replaces a panel's content unless it is the same, which keeps its scroll position and any selection.
export function show(panel, children) {
  const same = children.length === panel.children.length && children.every((child, i) => child.isEqualNode(panel.children[i]));
  if (!same) panel.replaceChildren(...children);
}

export const count = (n) => BigInt(n ?? 0).toLocaleString("en-US");

export function brief(x) {
  if (x >= 1e6) return `${(x / 1e6).toFixed(1)}M`;
  if (x >= 1e4) return `${Math.round(x / 1e3)}k`;
  return x >= 9.95 || Number.isInteger(x) ? `${Math.round(x)}` : x.toFixed(1);
}

export function duration(milliseconds) {
  const s = Math.floor(milliseconds / 1000);
  if (s < 120) return `${s} s`;
  if (s < 7200) return `${Math.floor(s / 60)} min`;
  return s < 172800 ? `${Math.floor(s / 3600)} h` : `${Math.floor(s / 86400)} d`;
}

// Returns whether a text has every word of a search.
export function matcher(search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (lowerCaseText) => words.every((word) => lowerCaseText.includes(word));
}
