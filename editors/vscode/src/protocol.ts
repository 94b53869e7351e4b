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
}

export interface Counterexample {
  name: string;
  form: "bisimulation" | "simulation" | "language" | "run" | "fork";
  introduction: string;
  word: string | null;
  sides: [string, string];
  graphs: [Graph, Graph];
  start: [Snapshot, Snapshot];
  path: number[];
  steps: Step[];
  conclusion: string;
}

export interface Step {
  number: number;
  letter: string;
  leader: "left" | "right";
  lead: Move;
  answer: Move | null;
  stuck: boolean;
  choices: { transition: number; label: string; state: string }[];
}

export interface Move {
  transition: number;
  label: string;
  after: Snapshot;
}

export interface Snapshot {
  stateId: number;
  state: string;
  registers: { name: string; value: string | null; changed: boolean; needed: boolean }[];
  unlisted: number;
  unlistedFilled: number;
  stack: { tag: string; names: string[] }[];
  stackDepth: number;
}
