import assert from "node:assert/strict";
import { test } from "node:test";
import type { Counterexample, Event, Snapshot } from "../src/protocol";
import { chartOf } from "../webview/chart";

const idle = { stateId: 0, state: "q", registers: [], unlisted: 0, unlistedFilled: 0, stack: [], stackDepth: 0 };
const part: Snapshot = { ...idle, parts: [] };

function event(lane: number, hidden: boolean): Event {
  return { letter: "t", hidden, movers: [{ lane, location: null, after: part }] };
}

test("a long silent stretch is folded, and among many parts only those that show have lanes", () => {
  const start: Snapshot = { ...idle, parts: Array.from({ length: 30 }, () => ({ name: "cell", now: part })) };
  const events = Array.from({ length: 21 }, (_, lane) => event(lane, lane > 0));
  const lead = { transition: 0, label: "t", after: start, events };
  const play = { start: [start, part], opening: [[], []], cycle: [], steps: [{ leader: "left", lead, answer: null }] };
  const { lanes, rows } = chartOf(play as unknown as Counterexample, 0);
  assert.deepEqual(lanes, [0, 1, 2, 3, 18, 19, 20]);
  assert.deepEqual(rows[4], { step: 1, note: "14 more silent steps" });
  assert.equal(rows.length, 8);
});
