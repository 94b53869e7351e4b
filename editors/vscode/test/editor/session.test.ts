// Two sittings with the packaged extension. Each step waits for what the user would see.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { type TestContext, test } from "node:test";
import type { Locator } from "playwright-core";
import { type Options, Workbench } from "./workbench";

const files = {
  "orders.ra": readFileSync(path.join(__dirname, "orders.ra"), "utf8"),
  "pair.ra": `automaton Pair : RA(S#0) {
  registers a, b;
  initial q;
  q -> q on first(new a);
  q -> q on get(b); // last
}
automaton Spec {
  registers a, b;
  initial q;
  q -> q on first(new a);
  q -> q on get(b);
}
check Pair ~ Spec;
`,
  "relay.ra": `automaton Cell { registers m; initial empty; empty -> full on put(any m); full -> empty on get(m); }
system Relay {
  part first = Cell rename get as link;
  part second = Cell rename put as link;
  hide link;
}
check Relay ~~ Cell;
`,
  "long.ra": `automaton Count(n) {
  initial "<b>at</b>"[0];
  for i in 1..n { "<b>at</b>"[i - 1] -> "<b>at</b>"[i] on "<img src=x>"; }
}
check Count(150) ~ Count(151);
`,
};

type Step = (name: string, body: () => Promise<void>) => Promise<void>;

/** Steps build on each other, so those after a failure are skipped. */
async function sitDown(t: TestContext, options: Options): Promise<[Workbench, Step]> {
  const editor = new Workbench();
  t.after(() => editor.stop());
  await editor.start(options);
  let failed = false;
  const step: Step = (name, body) =>
    t.test(name, { skip: failed }, async () => {
      try {
        await body();
      } catch (error) {
        failed = true;
        const screenshot = path.join(tmpdir(), "rac-vscode-failure.png");
        await editor.page.screenshot({ path: screenshot });
        throw new Error(`see ${screenshot}`, { cause: error });
      }
    });
  return [editor, step];
}

test("editing and the panel", async (t) => {
  // If the untrusted workspace's setting were obeyed, no server would start.
  const settings = JSON.stringify({ "rac.path": "./no-such-program" });
  const [editor, step] = await sitDown(t, { files: { ...files, ".vscode/settings.json": settings }, trusted: false });
  const { page, panel } = editor;
  const inPanel = (selector: string, hasText: string | RegExp): Locator => panel.locator(selector, { hasText }).first();

  await step("checks on opening, with the bundled server in an untrusted workspace", async () => {
    await editor.open("pair.ra");
    await editor.status("Restricted Mode");
    await editor.status(/rac:.*1 passed/);
    await editor.gutter("holds");
    await editor.lens(/holds/i).waitFor();
  });

  await step("reports a violation as it is typed, and marks the verdict as stale", async () => {
    await editor.goTo("// last");
    await page.keyboard.press("Enter");
    await page.keyboard.type("q -> q on second(any b);");
    await page.keyboard.press("Control+Shift+M");
    await page.locator(".markers-panel .monaco-list-row", { hasText: "E0301" }).first().waitFor();
    await page.locator(".squiggly-error").first().waitFor();
    await editor.gutter("stale");
    await editor.status(/rac:.*1 stale/);
  });

  await step("applies the quick fix", async () => {
    await editor.goTo("second(any b)");
    for (let left = 0; left < " b);".length + 1; left++) await page.keyboard.press("ArrowLeft");
    await page
      .locator(".lightBulbWidget, .codicon-gutter-lightbulb-auto-fix, .codicon-gutter-lightbulb")
      .first()
      .waitFor();
    await page.keyboard.press("Control+.");
    const fix = page.locator(".action-widget .monaco-list-row.action", { hasText: /\bnew\b/ }).first();
    await fix.waitFor();
    // The menu ignores the pointer until it has moved.
    await page.mouse.move(700, 400);
    await fix.click();
    await page.locator(".view-line", { hasText: "second(new b)" }).waitFor();
    await page.locator(".squiggly-error").first().waitFor({ state: "detached" });
  });

  await step("shows the counterexample on saving", async () => {
    await page.keyboard.press("Control+S");
    await editor.gutter("fails");
    await editor.status(/rac:.*1 failed/);
    await page
      .locator(".markers-panel .monaco-list-row", { hasText: /Pair can do second\('a\), but Spec cannot/ })
      .first()
      .waitFor();
    await page.keyboard.press("Control+J");
  });

  await step("draws the automaton under the cursor and follows edits", async () => {
    await editor.goTo("second(new b)");
    await editor.command("rac: Show Automaton");
    await inPanel("h1", "Pair").waitFor();
    await inPanel(".transition.taken", "second(new b)").waitFor();
    await editor.goTo("second(new b)");
    await page.keyboard.type(" q -> done on stop;");
    await inPanel(".state", "done").waitFor();
    await editor.goTo("automaton Spec");
    await inPanel("h1", "Spec").waitFor();
  });

  await step("steps through a play, and lets the user choose Defender's answer", async () => {
    await editor.open("orders.ra");
    await editor.gutter("holds", "fails");
    await editor.clickUntil(editor.lens(/counterexample/i), inPanel(".counter", "Step 0 of 2"));
    await panel.getByRole("button", { name: "Next step" }).click();
    await inPanel(".story", "Shop does buy('a). Hasty can follow in 2 ways").waitFor();
    await inPanel(".side:first-child .state.current", "open").waitFor();
    await inPanel(".side:first-child .transition.taken", "buy(any order)").waitFor();
    await inPanel(".side:last-child .register.changed", "order = 'a").waitFor();

    for (const state of ["lost", "packed"]) {
      await inPanel(".choices button", state).click();
      await inPanel(".side:last-child .state.current", state).waitFor();
      await page.keyboard.press("ArrowRight");
      await inPanel(".conclusion", new RegExp(`Shop can do \\w+\\('a\\), but Hasty cannot.*${state}`)).waitFor();
      await inPanel(".side:last-child .role", "is stuck").waitFor();
      await page.keyboard.press("ArrowLeft");
    }
  });

  await step("jumps to a transition's source and keeps the play", async () => {
    await inPanel(".side:last-child .transition", "ship(order)").click();
    await editor.status("Ln 20,");
    await inPanel(".counter", "Step 1 of 2").waitFor();
  });

  await step("marks the play as stale after an edit, and runs it again", async () => {
    await editor.goTo("packed -> idle on ship");
    await page.keyboard.type(" packed -> idle on refund(order);");
    await inPanel(".banner", "earlier text").waitFor();
    await panel.getByRole("button", { name: "Run again" }).click();
    await inPanel("main:not(.stale) .transition", "refund(order)").waitFor();
  });

  await step("shows the part of a large automaton around the play, with names as text", async () => {
    await editor.open("long.ra");
    await editor.gutter("fails");
    await editor.command("rac: Show Counterexample");
    await inPanel(".counter", "of 151").waitFor();
    await panel.getByRole("button", { name: "End" }).click();
    await inPanel(".side:last-child .state.current", /<b>at<\/b>"?\[151\]/).waitFor();
    await inPanel(".omitted", "Not drawn").waitFor();
    assert.equal(await panel.locator("main b, main img").count(), 0);
  });

  await step("draws a system as its parts, and its play as a sequence diagram", async () => {
    await editor.open("relay.ra");
    await editor.gutter("fails");
    await editor.goTo("system Relay");
    await editor.command("rac: Show Automaton");
    await inPanel(".wiring .state", "second: Cell").waitFor();
    await panel.locator(".arrow.hidden").first().waitFor();
    await editor.command("rac: Show Counterexample");
    await inPanel(".sequence .lanes text", "second").waitFor();
    await inPanel(".event.hidden .letter", "link('a)").waitFor();
  });

  await step("obeys the workspace's rac.path once it is trusted, and says that it cannot start it", async () => {
    await editor.command("Workspaces: Manage Workspace Trust");
    await page
      .locator(".workspace-trust-editor")
      .getByRole("button", { name: /^Trust/ })
      .first()
      .click();
    await page.locator(".notification-toast", { hasText: /Cannot start .*no-such-program/ }).waitFor();
    await editor.open("orders.ra");
    await editor.status(/rac:.*stopped/);
    await editor.gutter();
  });
});

test("the Testing view, with checks run by hand", async (t) => {
  const [editor, step] = await sitDown(t, { files, settings: { "rac.checks.run": "manual" }, trusted: true });
  const { page } = editor;
  const row = (hasText: string): Locator => page.locator(".test-explorer .monaco-list-row", { hasText });
  const icon = (label: string, state: string): Locator => row(label).locator(`.codicon-testing-${state}-icon`);
  const run = async (label: string, outcome: Locator): Promise<void> => {
    await row(label).hover();
    await editor.clickUntil(row(label).getByRole("button", { name: "Run Test" }), outcome);
  };

  await step("runs one check", async () => {
    await editor.open("orders.ra");
    await editor.status(/rac:.*2 not run/);
    await editor.clickUntil(page.locator(".statusbar-item", { hasText: "rac:" }), page.locator(".test-explorer"));
    await row("long.ra").waitFor();
    await editor.clickUntil(row("orders.ra").locator(".monaco-tl-twistie.collapsed"), row("old orders"));
    await run("old orders", icon("old orders", "passed"));
    await editor.status(/rac:.*1 not run.*1 passed/);
  });

  await step("runs a file, even one that is not open", async () => {
    await run("orders.ra", icon("Shop ~ Hasty", "failed"));
    await editor.gutter("holds", "fails");
    await run("pair.ra", icon("pair.ra", "passed"));
  });

  await step("takes the tick away after an edit", async () => {
    await editor.goTo("initial idle");
    await page.keyboard.type(" idle -> idle on wait;");
    await icon("old orders", "skipped").waitFor();
    await row("old orders").filter({ hasText: "stale" }).waitFor();
  });

  await step("goes to a check's line", async () => {
    await row("old orders").locator(".label").click();
    await editor.status("Ln 24,");
    assert.equal(await page.locator(".tabs-container .tab").count(), 1);
  });
});
