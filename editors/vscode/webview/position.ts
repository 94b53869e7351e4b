// What each side of a play looks like after a number of steps.

import type { Counterexample, Move, Snapshot, Step } from "../src/protocol";

export type Side = 0 | 1;

export interface SideAtStep {
  role: "starts" | "leads" | "answers" | "reads" | "is stuck";
  snapshot: Snapshot;
  move: Move | null;
}

export function leaderOf(step: Step): Side {
  return step.leader === "left" ? 0 : 1;
}

export function followerOf(step: Step): Side {
  return step.leader === "left" ? 1 : 0;
}

export function sideAt(play: Counterexample, position: number, side: Side): SideAtStep {
  const step = play.steps[position - 1];
  if (!step) return { role: "starts", snapshot: unchanged(opened(play, side)), move: null };
  const move = moveOf(step, side);
  if (move) {
    const inGame = leaderOf(step) === side ? "leads" : "answers";
    return { role: play.word === null ? inGame : "reads", snapshot: move.after, move };
  }
  const moves = play.steps.slice(0, position).flatMap((earlier) => moveOf(earlier, side) ?? []);
  return { role: "is stuck", snapshot: unchanged(moves.at(-1)?.after ?? opened(play, side)), move: null };
}

/** A side after the silent steps that it takes at once. */
function opened(play: Counterexample, side: Side): Snapshot {
  const start = play.start[side];
  const latest = new Map(play.opening[side].flatMap(({ movers }) => movers.map(({ lane, after }) => [lane, after])));
  if (start.parts.length === 0) return latest.get(0) ?? start;
  return { ...start, parts: start.parts.map(({ name, now }, lane) => ({ name, now: latest.get(lane) ?? now })) };
}

export function moveOf(step: Step, side: Side): Move | null {
  return leaderOf(step) === side ? step.lead : step.answer;
}

/** Defender's answers at the steps before `position`. */
export function answersBefore(play: Counterexample, position: number): number[] {
  const earlier = play.steps.slice(0, Math.max(0, position - 1));
  return play.path.slice(0, earlier.filter(({ choices }) => choices.length > 0).length);
}

function unchanged(snapshot: Snapshot): Snapshot {
  const registers = snapshot.registers.map((register) => ({ ...register, changed: false }));
  return { ...snapshot, registers, parts: snapshot.parts.map(({ name, now }) => ({ name, now: unchanged(now) })) };
}
