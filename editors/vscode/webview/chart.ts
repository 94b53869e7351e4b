// What a sequence diagram of one side of a play shows. Knows nothing of the page.

import type { Counterexample, Event } from "../src/protocol";
import { type Side, moveOf } from "./position";

/** A longer stretch of silent steps shows this many at each end. */
const SILENT_AT_EACH_END = 3;
/** With more parts, those that never move get no lane. */
const FEW_LANES = 8;

/** `step` counts as the play's position does. */
export type Row = { step: number } & ({ event: Event } | { note: string });

export interface Chart {
  /** Indices into the parts of the side. */
  lanes: number[];
  rows: Row[];
}

export function chartOf(play: Counterexample, side: Side): Chart {
  const moves = [play.opening[side], ...play.steps.map((step) => moveOf(step, side)?.events ?? [])];
  const rows = moves.flatMap(folded);
  const step = play.steps.length;
  if (side === 0 && play.cycle.length > 0) {
    rows.push({ step, note: "and then for ever" }, ...play.cycle.map((event) => ({ step, event })));
  }
  const moving = new Set(rows.flatMap((row) => ("event" in row ? row.event.movers.map(({ lane }) => lane) : [])));
  const all = play.start[side].parts.map((_, lane) => lane);
  return { lanes: all.filter((lane) => all.length <= FEW_LANES || moving.has(lane)), rows };
}

function folded(events: Event[], step: number): Row[] {
  const rows: Row[] = [];
  let stretch: Row[] = [];
  const flush = (): void => {
    const skipped = stretch.length - 2 * SILENT_AT_EACH_END;
    if (skipped > 1) stretch.splice(SILENT_AT_EACH_END, skipped, { step, note: `${skipped} more silent steps` });
    rows.push(...stretch);
    stretch = [];
  };
  for (const event of events) {
    if (!event.hidden) flush();
    (event.hidden ? stretch : rows).push({ step, event });
  }
  flush();
  return rows;
}
