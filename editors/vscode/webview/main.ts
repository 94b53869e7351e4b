// The panel's page: shows whichever view the extension sends.

import type { Request, View } from "../src/messages";
import { html } from "./dom";
import { Drawing } from "./drawing";
import { PlayPage } from "./play";

const LISTED_REGISTERS = 24;

const host = acquireVsCodeApi();

function send(request: Request): void {
  host.postMessage(request);
}

class AutomatonPage {
  private readonly heading = html("header");
  private readonly banner = html(
    "p",
    "banner",
    "This drawing is of an earlier text. Put the cursor in an automaton without errors.",
  );
  private readonly drawing = new Drawing((location) => send({ kind: "reveal", location }));
  private readonly registers = html("div", "memory");
  readonly element = html("main", "automaton", this.heading, this.banner, this.drawing.element, this.registers);

  show({ graph, transition, stale }: View & { kind: "automaton" }): void {
    const unlisted = graph.registers.length - LISTED_REGISTERS;
    const registers = graph.registers.length > 0 ? "registers" : "no registers";
    this.element.classList.toggle("stale", stale);
    this.banner.hidden = !stale;
    this.heading.replaceChildren(html("h1", "", graph.name), html("code", "class", graph.class));
    this.registers.replaceChildren(
      html("span", "note", graph.kind === "system" ? "Dashed tags are hidden." : registers),
      ...graph.registers.slice(0, LISTED_REGISTERS).map((name) => html("code", "register", name)),
      unlisted > 0 ? html("span", "note", `and ${unlisted} more`) : "",
    );
    this.drawing.show(graph, { transition });
  }
}

const empty = html(
  "main",
  "empty",
  "Put the cursor in an automaton to see it here, or on a failed check to play its counterexample.",
);
const automaton = new AutomatonPage();
const play = new PlayPage(send);

window.addEventListener("message", ({ data: view }: MessageEvent<View>) => {
  const page = { empty, automaton: automaton.element, play: play.element }[view.kind];
  if (!page.isConnected) document.body.replaceChildren(page);
  if (view.kind === "automaton") automaton.show(view);
  if (view.kind === "play") play.show(view.key, view.play, view.stale);
});
send({ kind: "ready" });
