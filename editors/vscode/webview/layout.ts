// Where the states, arrows and labels of a graph go. Knows nothing of the page.

import { graphlib, layout as arrange } from "@dagrejs/dagre";
import type { Graph, State, Transition } from "../src/protocol";

export interface Point {
  x: number;
  y: number;
}

/** `x` and `y` are the centre. */
export interface Box extends Point {
  width: number;
  height: number;
}

export interface Label extends Box {
  transition: Transition;
  lines: string[];
}

/** All transitions from one state to another share an arrow, and stack their labels. */
export interface Arrow {
  /** A start, then two control points and an end for each cubic curve. */
  line: Point[];
  /** The corners of a triangle. */
  head: Point[];
  labels: Label[];
}

export interface Layout {
  states: (Box & { state: State; text: string })[];
  arrows: Arrow[];
  /** The arrows that point at initial states. */
  entries: Arrow[];
  bounds: Box;
}

export type Direction = "down" | "across";

type Measure = (text: string) => number;

export const LINE_HEIGHT = 16;
const STATE_HEIGHT = 32;
const LOOP_WIDTH = 32;
const ENTRY_LENGTH = 22;
const HEAD_LENGTH = 8;
const WRAP_LENGTH = 24;
const MAX_CLAUSE_LINES = 3;
const MAX_LENGTH = 44;

export function layOut(graph: Graph, measure: Measure, direction: Direction): Layout {
  if (direction === "down") return layOutDown(graph, measure, (box) => box, 56);
  // Across is down with the axes swapped, before and after.
  const { states, arrows, entries, bounds } = layOutDown(graph, measure, transpose, 64);
  const swap = ({ x, y }: Point): Point => ({ x: y, y: x });
  const turn = ({ line, head, labels }: Arrow): Arrow => ({
    line: line.map(swap),
    head: head.map(swap),
    labels: labels.map(transpose),
  });
  return {
    states: states.map(transpose),
    arrows: arrows.map(turn),
    entries: entries.map(turn),
    bounds: transpose(bounds),
  };
}

function transpose<Shape extends Box>(box: Shape): Shape {
  return { ...box, x: box.y, y: box.x, width: box.height, height: box.width };
}

function layOutDown(graph: Graph, measure: Measure, orient: typeof transpose, ranksep: number): Layout {
  const model = new graphlib.Graph();
  model.setGraph({ nodesep: 36, edgesep: 16, ranksep });
  const states = graph.states.map((state) => {
    const text = shorten(state.name);
    const box = orient({ x: 0, y: 0, width: Math.max(44, measure(text) + 28), height: STATE_HEIGHT, state, text });
    model.setNode(String(state.id), box);
    return box;
  });
  const boxes = new Map(states.map((box) => [box.state.id, box]));

  const bundles = bundle(graph.transitions).flatMap(({ from, to, transitions }) => {
    const [source, target] = [boxes.get(from), boxes.get(to)];
    if (!source || !target) return [];
    const labels = transitions.map((transition) => sizeLabel(transition, measure));
    const { width, height } = orient(stack(labels));
    const room = from === to ? width + LOOP_WIDTH : width;
    const edge = { x: 0, y: 0, width: room, height, labelpos: "c" as const, points: [] as Point[] };
    model.setEdge(String(from), String(to), edge);
    return [{ source, target, labels: labels.map(orient), width, edge }];
  });

  // dagre writes positions into the boxes and edges. It leaves room to the right of a state for a loop.
  arrange(model);

  const corners: Point[] = [];
  const arrows = bundles.map(({ source, target, labels, width, edge }): Arrow => {
    const isLoop = source === target;
    const centre = isLoop ? { x: source.x + source.width / 2 + LOOP_WIDTH + width / 2, y: source.y } : edge;
    for (const label of labels) {
      label.x += centre.x;
      label.y += centre.y;
    }
    if (isLoop) return { ...loop(source), labels };
    const bends = edge.points.slice(1, -1);
    corners.push(...bends);
    return { ...curve(source, bends, target), labels };
  });
  const entries = states
    .filter(({ state }) => state.initial)
    .map(({ x, y, width }): Arrow => {
      const tip = { x: x - width / 2, y };
      const tail = { x: tip.x - ENTRY_LENGTH, y };
      corners.push(tail);
      const end = toward(tip, tail, HEAD_LENGTH);
      return { line: [tail, tail, end, end], head: head(tip, tail), labels: [] };
    });
  const points = corners.map((point) => ({ ...point, width: 0, height: 0 }));
  return {
    states,
    arrows,
    entries,
    bounds: enclose([...states, ...arrows.flatMap(({ labels }) => labels), ...points]),
  };
}

export function enclose(boxes: Box[]): Box {
  const left = Math.min(...boxes.map(({ x, width }) => x - width / 2));
  const right = Math.max(...boxes.map(({ x, width }) => x + width / 2));
  const top = Math.min(...boxes.map(({ y, height }) => y - height / 2));
  const bottom = Math.max(...boxes.map(({ y, height }) => y + height / 2));
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

interface Bundle {
  from: number;
  to: number;
  transitions: Transition[];
}

function bundle(transitions: Transition[]): Bundle[] {
  const bundles = new Map<string, Bundle>();
  for (const transition of transitions) {
    const { from, to } = transition;
    const known = bundles.get(`${from} ${to}`);
    if (known) known.transitions.push(transition);
    else bundles.set(`${from} ${to}`, { from, to, transitions: [transition] });
  }
  return [...bundles.values()];
}

function sizeLabel(transition: Transition, measure: Measure): Label {
  const lines = wrap(transition.label);
  const width = Math.max(...lines.map(measure)) + 10;
  return { x: 0, y: 0, width, height: lines.length * LINE_HEIGHT + 4, transition, lines };
}

/** Breaks a long label before its clauses, and a long clause between its parts. No clause is left out. */
function wrap(label: string): string[] {
  if (label.length <= WRAP_LENGTH) return [label];
  const lines = label.split(/ (?=(?:when|do|push|pop) )/).flatMap((clause) => {
    const filled: string[] = [];
    for (const part of clause.split(/(?<=,|&&|\|\|) /)) {
      const joined = `${filled.at(-1) ?? ""} ${part}`;
      if (filled.length > 0 && joined.length <= WRAP_LENGTH) filled[filled.length - 1] = joined;
      else filled.push(part);
    }
    if (filled.length <= MAX_CLAUSE_LINES) return filled;
    return [...filled.slice(0, MAX_CLAUSE_LINES - 1), `${filled[MAX_CLAUSE_LINES - 1] ?? ""} …`];
  });
  return lines.map((line, index) => shorten(index > 0 ? `  ${line}` : line));
}

/** Puts the labels one below the other around the origin, and returns the box that holds them. */
function stack(labels: Label[]): Box {
  let top = -labels.reduce((sum, { height }) => sum + height, 0) / 2;
  const widest = Math.max(...labels.map(({ width }) => width));
  for (const label of labels) {
    label.width = widest;
    label.y = top + label.height / 2;
    top += label.height;
  }
  return enclose(labels);
}

function shorten(text: string): string {
  const characters = Array.from(text);
  return characters.length > MAX_LENGTH ? `${characters.slice(0, MAX_LENGTH - 1).join("")}…` : text;
}

function loop(state: Box): Omit<Arrow, "labels"> {
  const right = state.x + state.width / 2;
  const start = rim(state, { x: right + 8, y: state.y - 15 }, right - STATE_HEIGHT / 2);
  const tip = { x: start.x, y: 2 * state.y - start.y };
  const above = { x: right + LOOP_WIDTH + 6, y: state.y - 26 };
  const below = { x: above.x, y: state.y + 26 };
  return { line: [start, above, below, toward(tip, below, HEAD_LENGTH)], head: head(tip, below) };
}

/** A smooth line through the bends, upright at each of them so that it runs through the middle of its labels. */
function curve(source: Box, bends: Point[], target: Box): Omit<Arrow, "labels"> {
  const halfway = (bend: Point, other: Point): Point => ({ x: bend.x, y: (bend.y + other.y) / 2 });
  const [start, departure] = port(source, bends[0] ?? target);
  const [tip, approach] = port(target, bends.at(-1) ?? source);
  const middle = bends.flatMap((bend, index) => [
    halfway(bend, bends[index - 1] ?? start),
    bend,
    halfway(bend, bends[index + 1] ?? tip),
  ]);
  return {
    line: [start, departure, ...middle, approach, toward(tip, approach, HEAD_LENGTH)],
    head: head(tip, approach),
  };
}

/** Where a line from the bend meets a state, and a control point that keeps it from grazing the outline. */
function port(state: Box, bend: Point): [Point, Point] {
  const sideways = bend.x - state.x;
  const straight = (state.width - STATE_HEIGHT) / 2;
  const aim = { x: state.x + sideways * 0.55, y: bend.y };
  const meeting = rim(state, aim, state.x + Math.min(straight, Math.max(-straight, sideways * 0.1)));
  return [meeting, toward(meeting, aim, 22)];
}

/** Where the line from inside a state to an outside point crosses its rounded outline. */
function rim(state: Box, outside: Point, fromX = state.x): Point {
  const radius = STATE_HEIGHT / 2;
  const pastStraight = (offset: number, length: number): number => Math.max(0, Math.abs(offset) - length / 2 + radius);
  let [inner, outer]: [Point, Point] = [{ x: fromX, y: state.y }, outside];
  for (let halving = 0; halving < 16; halving++) {
    const middle = { x: (inner.x + outer.x) / 2, y: (inner.y + outer.y) / 2 };
    const distance = Math.hypot(
      pastStraight(middle.x - state.x, state.width),
      pastStraight(middle.y - state.y, state.height),
    );
    if (distance < radius) inner = middle;
    else outer = middle;
  }
  return outer;
}

function toward(from: Point, to: Point, distance: number): Point {
  const share = distance / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

function head(tip: Point, behind: Point): Point[] {
  const base = toward(tip, behind, HEAD_LENGTH);
  const [dx, dy] = [(tip.y - base.y) * 0.45, (base.x - tip.x) * 0.45];
  return [tip, { x: base.x + dx, y: base.y + dy }, { x: base.x - dx, y: base.y - dy }];
}
