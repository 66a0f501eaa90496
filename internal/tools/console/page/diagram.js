// The assembly: services as boxes, and wires with their rates and losses.

import { arrange } from "./arrange.js";
import { brief, byId, count, svg } from "./dom.js";

const box = { width: 112, height: 40 };
const loopRoom = 24;
const rateSpan = 4; // seconds
const samples = new Map(); // recent acknowledged counts, by wire
let drawing = null;

function graphOf(services) {
  const nodes = services.filter(Boolean).map((service) => ({ service, id: service.address, name: service.status?.name ?? service.address }));
  const wires = [];
  for (const from of [...nodes]) {
    from.service.status?.wires.forEach((status, i) => {
      let to = nodes.find((n) => status.peerInstanceId && n.service?.status?.instanceId === status.peerInstanceId)
        ?? nodes.find((n) => n.id === status.address) ?? nodes.find((n) => n.service && n.name === status.peer);
      if (!to) nodes.push((to = { id: status.address, name: status.peer || status.address }));
      wires.push({ id: `${from.id} ${i} ${to.id}`, from, to, status, commands: status.connector === "command" || /telecommand/i.test(status.selection) });
    });
  }
  return { nodes, wires };
}

function rateOf({ id, from: { service }, status }) {
  const sample = { at: parseFloat(service.status.uptime), count: Number(status.counts.acknowledged) };
  const recent = (samples.get(id) ?? []).filter((s) => s.at < sample.at && s.at >= sample.at - rateSpan - 0.5 && s.count <= sample.count);
  samples.set(id, [...recent, sample]);
  return recent.length && !service.failure ? (sample.count - recent[0].count) / (sample.at - recent[0].at) : 0;
}

// Lays the graph out and makes its elements. On a narrow page it runs downward.
function build({ nodes, wires }, down) {
  const looped = new Set(wires.filter((w) => w.from === w.to).map((w) => w.from));
  const [along, across] = down ? [box.height, box.width] : [box.width, box.height];
  const layers = arrange(nodes, wires.filter((w) => w.from !== w.to),
    (node) => across + (down ? 10 : 14 + (looped.has(node) ? 2 * loopRoom : 0)), down ? 52 : 24);
  const pitch = down ? 56 : 122;
  const point = (main, cross) => (down ? [cross, main] : [main, cross]);
  const parts = { wires: [], nodes: [] };

  for (const wire of wires) {
    const { d, head, label } = wire.from === wire.to ? loop(...point(wire.from.layer * pitch, wire.from.cross), down) : curve(wire, pitch, along, across, point);
    const [plate, rate, loss, title] = [svg("rect", { y: label[1] - 8, height: 16, rx: 8 }), svg("tspan"), svg("tspan", { class: "loss" }), svg("title")];
    const group = svg("g", {}, title, svg("path", { d }), svg("polygon", { points: "0,0 -7,-3.5 -7,3.5", transform: head }), plate, svg("text", { x: label[0], y: label[1] }, rate, loss));
    parts.wires.push({ group, plate, rate, loss, title, x: label[0] });
  }
  for (const node of nodes) {
    const [x, y] = point(node.layer * pitch, node.cross);
    const [name, detail, title] = [svg("text", { class: "name", x, y: y - 7 }), svg("text", { class: "detail", x, y: y + 9 }), svg("title")];
    const group = svg("g", {}, title, svg("rect", { x: x - box.width / 2, y: y - box.height / 2, ...box, rx: 7 }), name, detail);
    parts.nodes.push({ group, name, detail, title });
  }
  const items = layers.flat();
  const [low, high] = [Math.min(0, ...items.map((i) => i.cross - i.size / 2)), Math.max(0, ...items.map((i) => i.cross + i.size / 2))];
  const [length, breadth] = [Math.max((layers.length - 1) * pitch + along + 4, down ? 380 : 700), high - low];
  const middle = ((layers.length - 1) * pitch) / 2;
  byId("diagram").setAttribute("viewBox", [...point(middle - length / 2, low), ...point(length, breadth)].join(" "));
  byId("diagram").replaceChildren(...[...parts.wires, ...parts.nodes].map((part) => part.group));
  return parts;
}

function curve(wire, pitch, along, across, point) {
  const { route } = wire;
  // Wires leave a box spread along its side, in the order of where they go.
  const berth = (node, others, other) => node.cross + (([...others].sort((p, q) => p.cross - q.cross).indexOf(other) + 1) / (others.length + 1) - 0.5) * across;
  const stops = route.map((item) => [item.layer * pitch, item.cross]);
  stops[0] = [stops[0][0] + along / 2, berth(route[0], route[0].next, route[1])];
  stops[stops.length - 1] = [stops.at(-1)[0] - along / 2, berth(route.at(-1), route.at(-1).previous, route.at(-2))];
  if (wire.from !== route[0]) stops.reverse();
  const d = stops.map(([main, cross], i) => {
    const half = i && (stops[i - 1][0] + main) / 2;
    return i ? `C${point(half, stops[i - 1][1])} ${point(half, cross)} ${point(main, cross)}` : `M${point(main, cross)}`;
  }).join(" ");
  const [dx, dy] = point(Math.sign(stops.at(-1)[0] - stops[0][0]), 0);
  return { d, head: `translate(${point(...stops.at(-1))}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`, label: point(...stops[stops.length >> 1]) };
}

function loop(x, y, down) {
  const top = y - box.height / 2;
  const left = down ? x - box.width / 2 + 2 : x - 26;
  const [width, rise] = [down ? 34 : 52, down ? 22 : 24];
  return { d: `M${left},${top} c0,${-rise} ${width},${-rise} ${width},0`, head: `translate(${left + width},${top}) rotate(80)`, label: [left + width / 2, top - 0.75 * rise] };
}

function updateWire(part, wire) {
  const { counts, state, connector, selection, error } = wire.status;
  const lost = Number(counts.dropped) + Number(counts.expired) + Number(counts.unknown);
  const [rate, up] = [rateOf(wire), state === "WIRE_STATE_UP"];
  part.group.setAttribute("class", ["wire", wire.commands && "commands", rate > 0 && "flowing", !up && "broken"].filter(Boolean).join(" "));
  part.rate.textContent = up ? `${brief(rate)}/s` : `${brief(Number(counts.held))} held`;
  part.loss.textContent = lost ? ` ${brief(lost)} lost` : "";
  const width = 6 * (part.rate.textContent + part.loss.textContent).length + 8;
  part.plate.setAttribute("x", part.x - width / 2);
  part.plate.setAttribute("width", width);
  part.title.textContent = [`${connector} from ${wire.from.name} to ${wire.to.name} ${selection}`,
    ...["offered", "acknowledged", "held", "dropped", "expired", "unknown"].map((name) => `${name}: ${count(counts[name])}`), error].join("\n").trim();
}

function updateNode(part, { name, id, service }) {
  const lost = service && (service.failure || !service.status);
  part.group.setAttribute("class", `node ${lost ? "lost" : service ? "" : "outside"}`);
  part.name.textContent = name.length > 15 ? `${name.slice(0, 14)}…` : name;
  part.title.textContent = `${name} at ${id}`;
  if (lost) part.detail.textContent = "unreachable";
  else if (service?.link) part.detail.textContent = service.link.open ? "port open" : "port closed";
  else if (service) part.detail.textContent = `${brief(service.status.connectors.filter((c) => c.direction === "DIRECTION_INVOKEE").reduce((n, c) => n + Number(c.records), 0))} in`;
  else part.detail.textContent = "not watched";
}

export function drawDiagram(services) {
  const graph = graphOf(services);
  const down = byId("diagram").clientWidth < 600;
  const shape = JSON.stringify([down, graph.nodes.map((n) => n.id), graph.wires.map((w) => [w.id, w.commands])]);
  if (drawing?.shape !== shape) drawing = { shape, ...build(graph, down) };
  graph.wires.forEach((wire, i) => updateWire(drawing.wires[i], wire));
  graph.nodes.forEach((node, i) => updateNode(drawing.nodes[i], node));
}
