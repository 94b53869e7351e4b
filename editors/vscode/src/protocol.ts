// The server's extensions to the protocol, as docs/server.md describes them. Pairs are left, right.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  uri: string;
  range: Range;
}

export interface Checks {
  uri: string;
  version: number | null;
  checks: Check[];
}

export interface Check {
  id: string;
  name: string;
  range: Range;
  state: "idle" | "queued" | "running" | "holds" | "fails" | "unknown";
  stale: boolean;
  millis: number | null;
  message: string | null;
  counterexample: boolean;
}

export interface CheckAddress {
  uri: string;
  id: string;
}

export interface Graph {
  /** The states of a system are its parts, and its transitions the tags that join them. */
  kind: "automaton" | "system" | "process";
  name: string;
  class: string;
  registers: string[];
  states: State[];
  transitions: Transition[];
  omitted: { states: number; transitions: number };
}

export interface State {
  id: number;
  name: string;
  initial: boolean;
  accepting: boolean;
  truncated: boolean;
}

export interface Transition {
  id: number;
  from: number;
  to: number;
  label: string;
  location: Location | null;
  hidden: boolean;
}

export interface Counterexample {
  name: string;
  form: "bisimulation" | "simulation" | "language" | "run" | "fork";
  introduction: string;
  word: string | null;
  sides: [string, string];
  graphs: [Graph, Graph];
  start: [Snapshot, Snapshot];
  opening: [Event[], Event[]];
  /** Of a livelock: the silent steps that repeat after the last step. */
  cycle: Event[];
  /** Of a deadlock: for each part, the tags that it waits for. */
  waiting: string[][];
  path: number[];
  steps: Step[];
  conclusion: string;
}

export interface Step {
  number: number;
  letter: string;
  kind: "letter" | "silent" | "acceptance";
  leader: "left" | "right";
  lead: Move;
  answer: Move | null;
  stuck: boolean;
  choices: { transition: number | null; label: string; state: string }[];
}

export interface Move {
  /** `null` if the side stays where it is. */
  transition: number | null;
  label: string;
  after: Snapshot;
  events: Event[];
}

/** One step of a model. A part that says a name comes first. */
export interface Event {
  letter: string | null;
  hidden: boolean;
  movers: { lane: number; location: Location | null; after: Snapshot }[];
}

export interface Snapshot {
  stateId: number | null;
  state: string;
  registers: { name: string; value: string | null; changed: boolean; needed: boolean }[];
  unlisted: number;
  unlistedFilled: number;
  stack: { tag: string; names: string[] }[];
  stackDepth: number;
  /** A system has these instead of a state and registers. */
  parts: { name: string; now: Snapshot }[];
}
