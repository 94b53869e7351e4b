// One automaton as a picture, with its current state and transition marked.

import type { Graph, Location } from "../src/protocol";
import { crop } from "./crop";
import { html, svg } from "./dom";
import {
  type Arrow,
  type Box,
  type Direction,
  type Point,
  LINE_HEIGHT,
  type Label,
  type Layout,
  enclose,
  layOut,
} from "./layout";
import { Viewport } from "./viewport";

export interface Marking {
  state?: number | undefined;
  transition?: number | undefined;
  /** The transitions that Defender could take instead. */
  alternatives?: number[];
}

const FONT_SIZE = 12;
/** A larger graph fits neither way, and is slow to lay out twice. */
const TURNABLE_TRANSITIONS = 40;

export class Drawing {
  private readonly viewport = new Viewport();
  private readonly omitted = html("p", "omitted");
  readonly element = html("div", "drawing", this.viewport.element, this.omitted);
  private graph: Graph | undefined;
  private marking: Marking = {};
  private shape = "";
  private direction: Direction = "down";
  private states: { id: number; box: Box; element: Element }[] = [];
  private arrows: { element: Element; labels: { id: number; box: Box; element: Element }[] }[] = [];

  constructor(private readonly reveal: (location: Location) => void) {}

  /** `centre` is the state to draw around, if the graph is too tangled to draw whole. */
  show(graph: Graph, marking: Marking, centre = centreOf(graph, marking)): void {
    const sameSubject = graph.name === this.graph?.name;
    if (!sameSubject) this.direction = "down";
    this.graph = graph;
    this.marking = marking;
    const required = marking.transition === undefined ? [] : [marking.transition];
    const part = graph.kind === "system" ? graph : crop(graph, centre, required);
    const cropped = part !== graph;

    // Most edits only move the source, which needs no new layout.
    const shape = JSON.stringify([
      part.states,
      part.transitions.map(({ id, from, to, label }) => [id, from, to, label]),
    ]);
    const reshaped = shape !== this.shape;
    this.shape = shape;
    const { states, transitions } = part.omitted;
    const hint = cropped ? "Click a dashed state to see more." : "Dashed states have more transitions.";
    this.omitted.hidden = states + transitions === 0;
    this.omitted.textContent =
      graph.kind === "system"
        ? `Not drawn: ${count(states, "part")} and ${count(transitions, "connection")}.`
        : `Not drawn: ${count(states, "state")} and ${count(transitions, "transition")}. ${hint}`;
    this.element.classList.toggle("wiring", graph.kind === "system");
    this.element.classList.toggle("cropped", cropped);
    if (reshaped) this.draw(this.arrange(part), sameSubject && !cropped);

    const marked = this.mark(marking);
    if (marked.length > 0) this.viewport.bringIntoView(enclose(marked));
    else if (reshaped) this.viewport.bringIntoView(this.states.find(({ id }) => id === centre)?.box);
  }

  /** Turns the drawing only if that fits clearly better, so that it does not flip back and forth during edits. */
  private arrange(graph: Graph): Layout {
    const measure = textMeasure();
    const layout = layOut(graph, measure, this.direction);
    const scale = this.viewport.scaleToFit(layout.bounds);
    if (scale >= 1 || graph.transitions.length > TURNABLE_TRANSITIONS) return layout;
    const other = this.direction === "down" ? "across" : "down";
    const turned = layOut(graph, measure, other);
    if (this.viewport.scaleToFit(turned.bounds) < scale * 1.15) return layout;
    this.direction = other;
    return turned;
  }

  private mark({ state, transition, alternatives = [] }: Marking): Box[] {
    const marked: Box[] = [];
    for (const { id, box, element } of this.states) {
      if (element.classList.toggle("current", id === state)) marked.push(box);
    }
    for (const arrow of this.arrows) {
      for (const { id, box, element } of arrow.labels) {
        if (element.classList.toggle("taken", id === transition)) marked.push(box);
      }
      const taken = arrow.labels.some(({ id }) => id === transition);
      arrow.element.classList.toggle("taken", taken);
      arrow.element.classList.toggle("alternative", !taken && arrow.labels.some(({ id }) => alternatives.includes(id)));
    }
    return marked;
  }

  private draw(layout: Layout, sameSubject: boolean): void {
    // Where every state accepts, double rings would tell nothing.
    const ringed = layout.states.some(({ state }) => !state.accepting);
    this.states = layout.states.map((box) => ({ id: box.state.id, box, element: drawState(box, ringed) }));
    for (const { id, element } of this.states) {
      element.addEventListener("click", () => {
        if (this.graph) this.show(this.graph, this.marking, id);
      });
    }
    this.arrows = layout.arrows.map((arrow) => ({
      element: this.drawArrow(arrow),
      labels: arrow.labels.map((box) => ({ id: box.transition.id, box, element: this.drawLabel(box) })),
    }));
    this.viewport.content.replaceChildren(
      ...layout.entries.map((entry) => this.drawArrow(entry)),
      ...[...this.arrows, ...this.states, ...this.arrows.flatMap(({ labels }) => labels)].map(({ element }) => element),
    );
    this.viewport.setBounds(layout.bounds, sameSubject);
  }

  private drawArrow({ line, head, labels }: Arrow): Element {
    const [first] = labels;
    const path = `M${coordinates(line.slice(0, 1))}C${coordinates(line.slice(1))}`;
    const element = svg(
      "g",
      { class: "arrow" },
      svg("path", { class: "line", d: path }),
      svg("polygon", { class: "head", points: coordinates(head) }),
    );
    element.classList.toggle("hidden", labels.length > 0 && labels.every(({ transition }) => transition.hidden));
    if (first) {
      element.append(svg("path", { class: "reach", d: path }));
      element.addEventListener("click", () => this.jump(first.transition.id));
    }
    return element;
  }

  private drawLabel(label: Label): Element {
    const { transition, lines, x, y, width } = label;
    const top = y - ((lines.length - 1) * LINE_HEIGHT) / 2;
    const element = svg(
      "g",
      { class: "transition", tabindex: 0, role: "link", "aria-label": transition.label },
      svg("title", {}, transition.label),
      rectangle(label, 4),
      ...lines.map((line, index) => svg("text", { x: x - width / 2 + 5, y: top + index * LINE_HEIGHT }, line)),
    );
    element.addEventListener("click", () => this.jump(transition.id));
    element.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") this.jump(transition.id);
    });
    element.addEventListener("keyup", ({ key }) => {
      if (key === "Tab") this.viewport.bringIntoView(label);
    });
    return element;
  }

  private jump(transition: number): void {
    const location = this.graph?.transitions.find(({ id }) => id === transition)?.location;
    if (location) this.reveal(location);
  }
}

function centreOf({ states, transitions }: Graph, { state, transition }: Marking): number {
  const start = states.find(({ initial }) => initial) ?? states[0];
  return state ?? transitions.find(({ id }) => id === transition)?.from ?? start?.id ?? 0;
}

function drawState(box: Layout["states"][number], ringed: boolean): Element {
  const { state, text, x, y, width, height } = box;
  const inner = { x, y, width: width - 6, height: height - 6 };
  return svg(
    "g",
    { class: state.truncated ? "state truncated" : "state" },
    svg("title", {}, state.accepting ? `${state.name} (accepting)` : state.name),
    rectangle(box, height / 2),
    ...(ringed && state.accepting ? [rectangle(inner, inner.height / 2)] : []),
    svg("text", { x, y }, text),
  );
}

function coordinates(points: Point[]): string {
  return points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
}

function rectangle({ x, y, width, height }: Box, rx: number): Element {
  return svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx });
}

function textMeasure(): (text: string) => number {
  const context = document.createElement("canvas").getContext("2d");
  if (!context) return (text) => text.length * FONT_SIZE * 0.6;
  const family = getComputedStyle(document.body).getPropertyValue("--vscode-editor-font-family");
  context.font = `${FONT_SIZE}px ${family || "monospace"}`;
  return (text) => context.measureText(text).width;
}

function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}
