// Arranges a graph in layers. Telemetry runs along the main axis and commands
// against it. Every other layer holds only the labels of the wires that cross it.

function rank(nodes, wires) {
  const after = new Map(nodes.map((node) => [node, []]));
  const reaches = (from, to, seen = new Set()) => from === to || (!seen.has(from) && seen.add(from) && after.get(from).some((next) => reaches(next, to, seen)));
  for (const wire of wires) {
    let ends = wire.commands ? [wire.to, wire.from] : [wire.from, wire.to];
    if (reaches(ends[1], ends[0])) ends = ends.reverse();
    after.get(ends[0]).push(ends[1]);
    wire.ends = ends;
  }
  for (const node of nodes) node.layer = 0;
  for (const _ of nodes) for (const { ends: [a, b] } of wires) b.layer = Math.max(b.layer, a.layer + 2);
  // A node that nothing leads to stands just before the first that it leads to.
  for (const node of nodes) {
    if (node.layer === 0 && after.get(node).length) node.layer = Math.min(...after.get(node).map((next) => next.layer)) - 2;
  }
}

// Moves a layer's items as near their wishes as their sizes allow, in order.
function pack(items, wishes) {
  const groups = [];
  items.forEach((item, i) => {
    let group = { items: [item], size: item.size, sum: wishes[i] - item.size / 2 };
    const start = (g) => g.sum / g.items.length;
    while (groups.length && start(groups.at(-1)) + groups.at(-1).size > start(group)) {
      const before = groups.pop();
      group = { items: [...before.items, ...group.items], size: before.size + group.size, sum: before.sum + group.sum - before.size * group.items.length };
    }
    groups.push(group);
  });
  for (const group of groups) {
    let edge = group.sum / group.items.length;
    for (const item of group.items) {
      item.cross = edge + item.size / 2;
      edge += item.size;
    }
  }
}

function crossings(layers) {
  const steps = layers.map((layer) => layer.flatMap((a) => a.next.map((b) => [a.cross, b.cross])));
  return steps.reduce((sum, layer) => sum + layer.reduce((n, p) => n + layer.filter((q) => p[0] < q[0] && p[1] > q[1]).length, 0), 0);
}

// Gives each node a layer and a cross position, and each wire a route of such points from ends[0] to ends[1].
export function arrange(nodes, wires, nodeSize, labelSize) {
  rank(nodes, wires);
  const layers = Array.from({ length: Math.max(0, ...nodes.map((node) => node.layer)) + 1 }, () => []);
  const add = (item, size) => layers[item.layer].push(Object.assign(item, { size, next: [], previous: [] })) && item;
  for (const node of nodes) add(node, nodeSize(node));
  for (const wire of wires) {
    const [a, b] = wire.ends;
    const between = Array.from({ length: b.layer - a.layer - 1 }, (_, i) => add({ layer: a.layer + 1 + i }, labelSize));
    wire.route = [a, ...between, b];
    wire.route.slice(1).forEach((point, i) => {
      wire.route[i].next.push(point);
      point.previous.push(wire.route[i]);
    });
  }
  const mean = (item, others) => (others.length ? others.reduce((sum, other) => sum + other.cross, 0) / others.length : item.cross);
  const settle = (layer, wish, reorder) => {
    if (reorder) layer.sort((p, q) => wish(p) - wish(q));
    pack(layer, layer.map(wish));
  };

  // Try some seeded shuffles, and keep the order with the fewest crossings.
  let [best, fewest, seed] = [null, Infinity, 1];
  for (let attempt = 0; attempt < (nodes.length > 20 ? 2 : 40) && fewest > 0; attempt++) {
    for (const layer of layers) for (const item of layer) item.cross = (seed = (seed * 48271) % 2147483647) % 1000;
    for (let sweep = 0; sweep < 4; sweep++) {
      for (const layer of layers.toReversed()) settle(layer, (item) => mean(item, item.next), true);
      for (const layer of layers) settle(layer, (item) => mean(item, item.previous), true);
    }
    if (crossings(layers) < fewest) [best, fewest] = [layers.map((layer) => [...layer]), crossings(layers)];
  }
  for (const layer of best) pack(layer, layer.map(() => 0));
  for (let sweep = 0; sweep < 12; sweep++) {
    for (const layer of best) settle(layer, (item) => 0.9 * mean(item, [...item.previous, ...item.next]), false);
  }
  return best;
}
