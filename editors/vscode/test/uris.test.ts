import assert from "node:assert/strict";
import { test } from "node:test";
import { isWithin, respellUris } from "../src/uris";

test("every URI in a message is respelled, and nothing else", () => {
  const respell = (uri: string): string => uri.replace("$", "%24");
  const message = (uri: string): object => ({ name: "$", steps: [{ location: { uri } }, { location: null }] });
  assert.deepEqual(respellUris(message("file://wsl$/a.ra"), respell), message("file://wsl%24/a.ra"));
  assert.equal(respellUris(null, respell), null);
});

test("a folder holds its files and not its namesakes", () => {
  assert.ok(isWithin("file:///lib/a.ra", "file:///lib") && isWithin("file:///a.ra", "file:///a.ra"));
  assert.ok(!isWithin("file:///library/a.ra", "file:///lib"));
});
