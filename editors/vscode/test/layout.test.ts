import assert from "node:assert/strict";
import { test } from "node:test";
import type { Graph } from "../src/protocol";
import { crop } from "../webview/crop";
import { type Box, layOut } from "../webview/layout";

/** Has loops, parallel and opposite transitions, and labels of many widths. */
function tangle(size: number, seed: number): Graph {
  let random = seed;
  const below = (limit: number): number => (random = (random * 48271) % 2147483647) % limit;
  const states = Array.from({ length: size }, (_, id) => ({
    id,
    name: `q${id}`,
    initial: id === 0,
    accepting: true,
    truncated: false,
  }));
  const transitions = Array.from({ length: size * 3 }, (_, id) => {
    const from = below(size);
    const label = `t(${"x".repeat(below(20))})${below(3) === 0 ? " when a != b do a := b" : ""}`;
    return { id, from, to: below(4) === 0 ? from : below(size), label, location: null, hidden: false };
  });
  const omitted = { states: 0, transitions: 0 };
  return { kind: "automaton", name: "A", class: "RA(SF)", registers: [], states, transitions, omitted };
}

function overlap(a: Box, b: Box): boolean {
  return Math.abs(a.x - b.x) + 0.5 < (a.width + b.width) / 2 && Math.abs(a.y - b.y) + 0.5 < (a.height + b.height) / 2;
}

test("every transition gets a label, and no label or state covers another", () => {
  for (let seed = 1; seed <= 60; seed++) {
    const graph = tangle(1 + (seed % 12), seed);
    const { states, arrows } = layOut(graph, (text) => text.length * 7, seed <= 30 ? "down" : "across");
    const labels = arrows.flatMap((arrow) => arrow.labels);
    assert.equal(labels.length, graph.transitions.length);
    assert.ok(arrows.every(({ line, head }) => [...line, ...head].every(({ x, y }) => Number.isFinite(x + y))));
    const boxes = [...states, ...labels];
    assert.ok(!boxes.some((a, index) => boxes.slice(0, index).some((b) => overlap(a, b))), `seed ${seed}`);
  }
});

test("a tangled graph is cut down to the centre's surroundings, and the rest is counted", () => {
  const small = tangle(6, 1);
  assert.equal(crop(small, 0, []), small);

  const graph = tangle(60, 1);
  const { states, transitions, omitted } = crop(graph, 7, [100]);
  const required = graph.transitions.filter(({ id, from }) => id === 100 || from === 7);
  assert.ok(required.every((transition) => transitions.includes(transition)));
  assert.ok(transitions.every(({ from, to }) => [from, to].every((end) => states.some(({ id }) => id === end))));
  assert.ok(transitions.length < 30 && states.some(({ truncated }) => truncated));
  assert.deepEqual(omitted, { states: 60 - states.length, transitions: 180 - transitions.length });
});
