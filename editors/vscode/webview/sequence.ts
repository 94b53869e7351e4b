// A play of a system as a sequence diagram: a lane for the outside and one for each part, with hidden messages dashed.

import type { Counterexample, Event, Location } from "../src/protocol";
import { type Row, chartOf } from "./chart";
import { html, svg } from "./dom";
import type { Side } from "./position";

const CHARACTER_WIDTH = 7.3;
const NARROWEST_LANE = 70;
const ROW_HEIGHT = 44;
const HEAD_LENGTH = 7;
const MARGIN = 8;

export class Sequence {
  readonly element = html("div", "sequence");

  constructor(private readonly reveal: (location: Location) => void) {}

  show(play: Counterexample, side: Side, position: number): void {
    const { lanes, rows } = chartOf(play, side);
    const titles = ["outside", ...lanes.map((lane) => play.start[side].parts[lane]?.name ?? "")];
    const states = rows.flatMap((row) => ("event" in row ? row.event.movers.map(({ after }) => after.state) : []));
    const letters = rows.map((row) => ("event" in row ? (row.event.letter ?? "") : ""));
    const longest = [...titles, ...states, ...letters].reduce((most, text) => Math.max(most, text.length), 0);
    const pitch = Math.max(NARROWEST_LANE, longest * CHARACTER_WIDTH + 2 * MARGIN);
    const centre = (column: number): number => NARROWEST_LANE / 2 + column * pitch;
    const [width, height] = [centre(lanes.length) + pitch / 2, rows.length * ROW_HEIGHT + MARGIN];
    const columns = new Map(lanes.map((lane, index) => [lane, centre(index + 1)]));

    const draw = (row: Row, index: number): Element => {
      const marks =
        "event" in row
          ? this.drawEvent(row.event, (lane) => columns.get(lane) ?? 0, centre(0))
          : [
              svg("rect", { class: "gap", y: -11, width, height: 22 }),
              svg("text", { x: width / 2 }, `⋯ ${row.note} ⋯`),
            ];
      const time = row.step === position ? "now" : row.step < position ? "past" : "future";
      const hidden = "event" in row && row.event.hidden ? " hidden" : "";
      const place = `translate(0 ${(index + 0.55) * ROW_HEIGHT})`;
      return svg("g", { class: `event ${time}${hidden}`, transform: place }, ...marks);
    };
    const heads = titles.map((title, column) => svg("text", { x: centre(column), y: 12 }, title));
    const lifelines = titles.map((_, column) =>
      svg("path", { class: "lifeline", d: `M${centre(column)} 0v${height}` }),
    );
    const drawn = rows.map(draw);
    this.element.replaceChildren(
      svg("svg", { class: "lanes", width, height: 24 }, ...heads),
      svg("svg", { width, height: Math.max(height, ROW_HEIGHT) }, ...lifelines, ...drawn),
    );
    const current = drawn.filter((_, index) => rows[index]?.step === position);
    for (const row of [current[0], current.at(-1)]) row?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** A message runs from its first part to each other one, and a letter to the outside too. */
  private drawEvent({ letter, hidden, movers }: Event, columnOf: (lane: number) => number, outside: number): Element[] {
    const [source = outside, ...others] = movers.map(({ lane }) => columnOf(lane));
    const marks = others.flatMap((target) => arrow(source, target));
    if (!hidden) marks.push(svg("path", { class: "line", d: `M${outside} 0H${source}` }), dot(outside));
    const ends = [source, ...others, ...(hidden ? [] : [outside])];
    const middle = (Math.min(...ends) + Math.max(...ends)) / 2;
    marks.push(svg("text", { class: "letter", x: middle, y: -11 }, letter ?? "τ"));
    for (const { lane, location, after } of movers) {
      const x = columnOf(lane);
      const held = after.registers.map(({ name, value }) => `${name} = ${value ?? "#"}`);
      const state = svg("text", { class: "reached", x, y: 12 }, after.state);
      const mover = svg("g", { class: "mover" }, svg("title", {}, [after.state, ...held].join(", ")), dot(x), state);
      if (location) mover.addEventListener("click", () => this.reveal(location));
      marks.push(mover);
    }
    return marks;
  }
}

function dot(cx: number): Element {
  return svg("circle", { cx, r: 2.5 });
}

function arrow(from: number, to: number): Element[] {
  const tip = to - Math.sign(to - from) * 3;
  const base = tip - Math.sign(to - from) * HEAD_LENGTH;
  return [
    svg("path", { class: "line", d: `M${from} 0H${base}` }),
    svg("polygon", { points: `${tip},0 ${base},-3.5 ${base},3.5` }),
  ];
}
