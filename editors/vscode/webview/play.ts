// A counterexample: both automata side by side, and the controls that step through it.

import type { Request } from "../src/messages";
import type { Counterexample, Snapshot, Step } from "../src/protocol";
import { button, html, iconButton, replaceButtons } from "./dom";
import { Drawing } from "./drawing";
import { type Side, answersBefore, followerOf, leaderOf, sideAt } from "./position";
import { Sequence } from "./sequence";

/** Up to this many registers are shown even when they are empty. */
const FEW_REGISTERS = 6;

type Send = (request: Request) => void;

export class PlayPage {
  private readonly title = html("h1");
  private readonly counter = html("span", "counter");
  private readonly backward = [
    iconButton("M4 3v10m8-10L7 8l5 5", "Start (Home)", () => this.go(0)),
    iconButton("M10.5 3l-5 5 5 5", "Previous step (Left)", () => this.go(this.position - 1)),
  ];
  private readonly forward = [
    iconButton("M5.5 3l5 5-5 5", "Next step (Right)", () => this.go(this.position + 1)),
    iconButton("M12 3v10M4 3l5 5-5 5", "End (End)", () => this.go(Infinity)),
  ];
  private readonly banner = html("p", "banner", "This counterexample is of an earlier text. ");
  private readonly columns: [Column, Column];
  private readonly story = html("p", "story");
  private readonly choices = html("div", "choices");
  private readonly steps = html("nav", "steps");
  readonly element: HTMLElement;
  private key = "";
  private play: Counterexample | undefined;
  private stale = false;
  /** How many steps have been taken. */
  private position = 0;

  constructor(private readonly send: Send) {
    this.columns = [new Column(0, send), new Column(1, send)];
    this.story.ariaLive = "polite";
    this.banner.append(button("Run again", "Run the check on the current text", () => send({ kind: "rerun" })));
    const leave = iconButton("M4 4l8 8m0-8-8 8", "Show the automaton under the cursor", () => send({ kind: "leave" }));
    this.element = html(
      "main",
      "play",
      html("header", "", this.title, ...this.backward, this.counter, ...this.forward, leave),
      this.banner,
      html("div", "sides", ...this.columns.map(({ element }) => element)),
      html("footer", "", html("div", "narration", this.story, this.choices), this.steps),
    );
    window.addEventListener("keydown", (event) => this.press(event));
  }

  show(key: string, play: Counterexample, stale: boolean): void {
    this.position = key === this.key ? Math.min(this.position, play.steps.length) : 0;
    this.key = key;
    this.play = play;
    this.stale = stale;
    this.render(play);
  }

  private press(event: KeyboardEvent): void {
    if (!this.element.isConnected || event.shiftKey || event.ctrlKey || event.metaKey || event.altKey) return;
    const [back, on] = [this.position - 1, this.position + 1];
    const target = { ArrowLeft: back, ArrowUp: back, ArrowRight: on, ArrowDown: on, Home: 0, End: Infinity }[event.key];
    if (target !== undefined) this.go(target);
    else if (/^[1-9]$/.test(event.key)) this.choose(Number(event.key) - 1);
    else return;
    event.preventDefault();
  }

  private go(position: number): void {
    if (!this.play) return;
    this.position = Math.min(Math.max(position, 0), this.play.steps.length);
    this.render(this.play);
    if (this.play.graphs.some(({ omitted }) => omitted.states + omitted.transitions > 0)) this.explore(this.play.path);
  }

  private choose(answer: number): void {
    if (!this.play?.steps[this.position - 1]?.choices[answer]) return;
    this.explore([...answersBefore(this.play, this.position), answer]);
  }

  private explore(path: number[]): void {
    if (!this.stale) this.send({ kind: "explore", path, step: Math.max(0, this.position - 1) });
  }

  private render(play: Counterexample): void {
    const step = play.steps[this.position - 1];
    const atEnd = this.position === play.steps.length;
    this.element.classList.toggle("stale", this.stale);
    this.element.classList.toggle("single", play.form === "run");
    this.banner.hidden = !this.stale;
    this.title.textContent = this.title.title = play.name;
    this.counter.textContent = `Step ${this.position} of ${play.steps.length}`;
    for (const control of this.backward) control.ariaDisabled = String(this.position === 0);
    for (const control of this.forward) control.ariaDisabled = String(atEnd);

    this.story.textContent = atEnd ? play.conclusion : narrate(play, step);
    this.story.classList.toggle("conclusion", atEnd);
    this.renderChoices(play, step);
    this.renderSteps(play);
    for (const column of this.columns.slice(0, play.form === "run" ? 1 : 2)) column.show(play, this.position);
  }

  private renderChoices(play: Counterexample, step: Step | undefined): void {
    const chosen = play.path[answersBefore(play, this.position).length];
    const buttons = (step?.choices ?? []).map(({ label, state }, index) => {
      const choice = button(html("code", "", `${label} → ${state}`), `Answer ${index + 1}`, () => this.choose(index));
      choice.ariaPressed = String(index === chosen);
      choice.disabled = this.stale;
      return choice;
    });
    replaceButtons(this.choices, buttons);
  }

  private renderSteps(play: Counterexample): void {
    const rows = [undefined, ...play.steps].map((step, position) => {
      const row = button(html("span", "number", String(position)), "", () => this.go(position));
      if (step && play.word === null) row.append(html("span", "name", play.sides[leaderOf(step)]));
      row.append(step ? html("code", "", step.letter) : "Start");
      if (step?.choices.length) row.append(html("span", "note", `${step.choices.length} answers`));
      if (step?.stuck) row.append(html("span", "note stuck", "no answer"));
      row.ariaCurrent = position === this.position ? "step" : null;
      return row;
    });
    replaceButtons(this.steps, rows);
    rows[this.position]?.scrollIntoView({ block: "nearest" });
  }
}

function narrate(play: Counterexample, step: Step | undefined): string {
  if (!step) return `${play.introduction} Step on with the arrow keys.`;
  const letter = `${play.word === null ? "does" : "reads"} ${step.letter}`;
  const deed = { letter, silent: "moves silently", acceptance: "accepts" }[step.kind];
  const lead = `${play.sides[leaderOf(step)]} ${deed}`;
  const follower = play.sides[followerOf(step)];
  if (play.form === "run" || play.form === "fork") return `${lead}.`;
  if (!step.answer) return `${lead}, and ${follower} ${step.stuck ? "cannot" : "is already stuck"}.`;
  if (step.choices.length === 0) return `${lead}, and ${follower} follows.`;
  return `${lead}. ${follower} can follow in ${step.choices.length} ways, and each one loses. Pick one:`;
}

/** One side of the play. */
class Column {
  private readonly heading = html("h2");
  private readonly drawing: Drawing;
  private readonly sequence: Sequence;
  private readonly picture = html("div", "picture");
  private readonly process = html("code", "process");
  private readonly taken = html("code", "taken");
  private readonly memory = html("div", "memory");
  readonly element: HTMLElement;

  constructor(
    private readonly side: Side,
    send: Send,
  ) {
    this.drawing = new Drawing((location) => send({ kind: "reveal", location }));
    this.sequence = new Sequence((location) => send({ kind: "reveal", location }));
    this.element = html("section", "side", this.heading, this.picture, this.taken, this.memory);
  }

  show(play: Counterexample, position: number): void {
    const { role, snapshot, move } = sideAt(play, position, this.side);
    const graph = play.graphs[this.side];
    const choices = role === "answers" ? (play.steps[position - 1]?.choices ?? []) : [];
    this.element.dataset.role = role;
    this.heading.replaceChildren(html("span", "name", play.sides[this.side]), html("code", "class", graph.class));
    if (role !== "starts") this.heading.append(html("span", "role", role));
    const isSystem = graph.kind === "system";
    const picture = { automaton: this.drawing.element, system: this.sequence.element, process: this.process }[
      graph.kind
    ];
    if (!picture.isConnected) this.picture.replaceChildren(picture);
    // A line breaks between assignments and comparisons, never inside one.
    const label = isSystem ? undefined : move?.label.replace(/ ([:=!]=) /g, "\u00a0$1\u00a0");
    const silent = isSystem ? 0 : (move?.events.length ?? 0) - 1;
    this.taken.textContent = (label ?? "") + (silent > 0 ? `, with ${silent} more unseen` : "");
    if (isSystem) {
      const waiting = position === play.steps.length ? play.waiting : [];
      this.memory.replaceChildren(...describeParts(snapshot, waiting));
      this.sequence.show(play, this.side, position);
      return;
    }
    if (graph.kind === "process") {
      this.process.textContent = snapshot.state;
      this.memory.replaceChildren();
      return;
    }
    this.memory.replaceChildren(...describeMemory(snapshot));
    const alternatives = choices.flatMap(({ transition }) => transition ?? []);
    const marking = { state: snapshot.stateId ?? undefined, transition: move?.transition ?? undefined, alternatives };
    this.drawing.show(graph, marking);
  }
}

/** Each part with its state and its filled registers, and in a deadlock what it is `waiting` for. */
function describeParts(snapshot: Snapshot, waiting: string[][]): HTMLElement[] {
  const parts = snapshot.parts.map(({ name, now }, lane) => {
    const held = now.registers.flatMap(({ name, value }) => (value === null ? [] : `${name} = ${value}`));
    const tags = waiting[lane]?.map((tag) => tag || "a silent step");
    const waits = tags ? [tags.length > 0 ? `waits for ${tags.join(" or ")}` : "has no transition"] : [];
    const cell = html("code", "register", `${name}: ${[now.state, ...held, ...waits].join(", ")}`);
    cell.classList.toggle(
      "changed",
      now.registers.some(({ changed }) => changed),
    );
    return cell;
  });
  return snapshot.stackDepth > 0 ? [...parts, ...describeMemory(snapshot).slice(-1)] : parts;
}

/** The registers that the rest of the play depends on come first, so that no scrolling hides them. */
function describeMemory({ registers, unlisted, unlistedFilled, stack, stackDepth }: Snapshot): HTMLElement[] {
  const isFew = registers.length + unlisted <= FEW_REGISTERS;
  const shown = registers.filter(({ value, changed, needed }) => isFew || needed || changed || value !== null);
  const rank = ({ value, changed, needed }: Snapshot["registers"][number]): number =>
    isFew ? 0 : Number(!needed) * 4 + Number(value === null && !changed) * 2 + Number(!changed);
  const parts: HTMLElement[] = shown
    .sort((a, b) => rank(a) - rank(b))
    .map(({ name, value, changed, needed }) => {
      const cell = html("code", "register", `${name} = ${value ?? "#"}`);
      cell.classList.toggle("changed", changed);
      cell.classList.toggle("needed", needed);
      cell.title = [changed && "Changed in this step.", needed && "A later step depends on it."]
        .filter(Boolean)
        .join(" ");
      return cell;
    });
  const empty = unlisted - unlistedFilled + registers.length - shown.length;
  const rest = [unlistedFilled > 0 && `${unlistedFilled} more filled`, empty > 0 && `${empty} empty`].filter(Boolean);
  if (rest.length > 0)
    parts.push(html("span", "note", `${parts.length > 0 ? "and " : "registers: "}${rest.join(", ")}`));
  if (parts.length === 0) parts.push(html("span", "note", "no registers"));
  if (stackDepth > 0) {
    const frames = stack.map(({ tag, names }) => (names.length > 0 ? `${tag}(${names.join(", ")})` : tag));
    if (stackDepth > stack.length) frames.push(`${stackDepth - stack.length} more`);
    parts.push(html("code", "register", `stack, top first: ${frames.join(", ")}`));
  }
  return parts;
}
