// Takes the pictures in docs/images from the packaged extension. Needs CODE_SERVER, as the editor test does.

import { readFileSync } from "node:fs";
import * as path from "node:path";
import { Workbench } from "../test/editor/workbench";

const root = path.resolve(__dirname, "..");

interface Picture {
  name: string;
  theme: "Light" | "Dark";
  file: string;
  text: string;
  pose: (editor: Workbench) => Promise<void>;
}

async function choosing(editor: Workbench): Promise<void> {
  await editor.lens(/counterexample/i).click();
  await editor.panel.getByRole("button", { name: "Next step" }).click();
  await editor.panel.locator(".choices button").first().click();
  await editor.gutter("holds", "fails");
}

async function replaying(editor: Workbench): Promise<void> {
  await editor.page.keyboard.press("Control+End");
  await editor.goTo("a fixed challenge");
  await editor.lens(/counterexample/i).click();
  await editor.panel.getByRole("button", { name: "Next step" }).press("End");
  await editor.panel.locator(".sequence").first().waitFor();
}

const read = (file: string): string => readFileSync(path.join(root, file), "utf8");
const orders = { file: "orders.ra", text: read("test/editor/orders.ra"), pose: choosing };
const replay = read("../../examples/handshake.ra").replace('can be replayed": not', 'is enough":');

const pictures: Picture[] = [
  { name: "counterexample-light", theme: "Light", ...orders },
  { name: "counterexample-dark", theme: "Dark", ...orders },
  { name: "system", theme: "Light", file: "handshake.ra", text: replay, pose: replaying },
];

async function capture({ name, theme, file, text, pose }: Picture): Promise<void> {
  const editor = new Workbench();
  try {
    await editor.start({
      files: { [file]: text },
      settings: {
        "workbench.colorTheme": `Default ${theme} Modern`,
        "breadcrumbs.enabled": false,
        "editor.scrollBeyondLastLine": false,
      },
      trusted: true,
    });
    await editor.open(file);
    await editor.page.keyboard.press("Control+B");
    await pose(editor);
    await editor.page.screenshot({ path: path.join(root, `../../docs/images/${name}.png`) });
  } finally {
    await editor.stop();
  }
}

async function captureAll(): Promise<void> {
  for (const picture of pictures) await capture(picture);
}

captureAll().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
