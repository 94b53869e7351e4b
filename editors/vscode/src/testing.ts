// The checks in the Testing view. The server decides what runs; this mirrors it, whoever asked for the run.

import * as vscode from "vscode";
import { type Mark, markOf } from "./marks";
import type { Check } from "./protocol";
import { toRange } from "./ranges";
import type { Server } from "./server";
import { isWithin } from "./uris";

const FILES = "**/*.[rR][aA]";
const SETTLING_MILLIS = 500;

export class Testing implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("rac", "rac");
  /** For each document with unfinished checks, the run that receives their verdicts. */
  private readonly runs = new Map<string, vscode.TestRun>();
  private readonly reported = new WeakMap<
    vscode.TestItem,
    { summary: string; settledIn: vscode.TestRun | undefined }
  >();
  private listing: NodeJS.Timeout | undefined;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.controller.createRunProfile("Check", vscode.TestRunProfileKind.Run, (request) => this.run(request), true);
    this.controller.resolveHandler = async (file) => {
      // The server lists the checks of a document once it is open.
      if (file?.uri) await vscode.workspace.openTextDocument(file.uri);
      else await this.listFiles();
    };
    // When a folder comes or goes, its files are not reported.
    const watcher = vscode.workspace.createFileSystemWatcher("**/*", false, true);
    this.subscriptions = vscode.Disposable.from(
      this.controller,
      watcher,
      watcher.onDidCreate((uri) => this.addFiles(uri)),
      watcher.onDidDelete((uri) => this.removeFiles(uri.toString())),
      server.onChecks((uri) => this.mirror(uri)),
    );
  }

  dispose(): void {
    clearTimeout(this.listing);
    this.subscriptions.dispose();
  }

  private async listFiles(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles(FILES)) this.fileItem(uri);
  }

  private async addFiles(created: vscode.Uri): Promise<void> {
    if (created.path.toLowerCase().endsWith(".ra")) this.fileItem(created);
    else if (await isFolder(created)) this.listSoon();
  }

  /** A build makes many folders, and each search starts a process. */
  private listSoon(): void {
    clearTimeout(this.listing);
    this.listing = setTimeout(() => void this.listFiles(), SETTLING_MILLIS);
  }

  private removeFiles(deleted: string): void {
    for (const [uri] of [...this.controller.items]) if (isWithin(uri, deleted)) this.controller.items.delete(uri);
  }

  private fileItem(uri: vscode.Uri): vscode.TestItem {
    const known = this.controller.items.get(uri.toString());
    if (known) return known;
    const file = this.controller.createTestItem(uri.toString(), vscode.workspace.asRelativePath(uri), uri);
    file.canResolveChildren = true;
    this.controller.items.add(file);
    return file;
  }

  private async run({ include, exclude = [] }: vscode.TestRunRequest): Promise<void> {
    for (const [uri, file] of this.controller.items) {
      if (exclude.includes(file)) continue;
      const whole = !include || include.includes(file);
      const ids = [...file.children]
        .filter(([, item]) => (whole || include.includes(item)) && !exclude.includes(item))
        .map(([id]) => id);
      const unlisted = whole && file.children.size === 0;
      if (ids.length === 0 && !unlisted) continue;
      await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
      await this.server.execute("run", uri, unlisted ? undefined : ids);
    }
  }

  private mirror(uri: string): void {
    const checks = this.server.checksOf(uri);
    const parsed = vscode.Uri.parse(uri);
    if (checks.length > 0) {
      const file = this.fileItem(parsed);
      const listed = checks.map((check, index) => ({ check, item: this.checkItem(file, check, index) }));
      file.children.replace(listed.map(({ item }) => item));
      this.report(uri, listed);
    } else if (parsed.scheme === "file" && vscode.workspace.getWorkspaceFolder(parsed)) {
      this.controller.items.get(uri)?.children.replace([]);
    } else {
      this.controller.items.delete(uri);
    }
    if (!checks.some((check) => markOf(check) === "running")) this.endRun(uri);
  }

  private endRun(uri: string): void {
    this.runs.get(uri)?.end();
    this.runs.delete(uri);
  }

  private checkItem(file: vscode.TestItem, check: Check, index: number): vscode.TestItem {
    // The fragment keeps "Go to Test" working, but stops VS Code from covering our gutter marks with its own,
    // which cannot show unknown or stale.
    const item =
      file.children.get(check.id) ??
      this.controller.createTestItem(check.id, check.name, file.uri?.with({ fragment: "check" }));
    const mark = markOf(check);
    item.range = toRange(check.range);
    item.sortText = String(index).padStart(6, "0");
    item.description = mark === "stale" || mark === "unknown" ? mark : "";
    return item;
  }

  private report(uri: string, listed: { check: Check; item: vscode.TestItem }[]): void {
    const summaryOf = ({ state, stale, millis, message }: Check): string =>
      JSON.stringify([state, stale, millis, message]);
    const changed = listed.filter(({ check, item }) => {
      const previous = this.reported.get(item);
      return previous ? previous.summary !== summaryOf(check) : check.state !== "idle";
    });
    // A run keeps the worst result that an item had in it, so a second result needs a new run.
    const current = this.runs.get(uri);
    const renew = current !== undefined && changed.some(({ item }) => this.reported.get(item)?.settledIn === current);
    if (renew) this.endRun(uri);
    const carried = renew ? listed.filter(({ check }) => markOf(check) === "running") : [];
    for (const { check, item } of new Set([...changed, ...carried])) {
      const [run, mark] = [this.runOf(uri), markOf(check)];
      this.reported.set(item, { summary: summaryOf(check), settledIn: mark === "running" ? undefined : run });
      reportMark(run, item, mark, check);
    }
  }

  private runOf(uri: string): vscode.TestRun {
    const known = this.runs.get(uri);
    if (known) return known;
    const file = this.fileItem(vscode.Uri.parse(uri));
    const preserveFocus = true;
    const request = new vscode.TestRunRequest([file], undefined, undefined, false, preserveFocus);
    const run = this.controller.createTestRun(request, file.label, false);
    run.token.onCancellationRequested(() => this.server.execute("cancel", uri));
    this.runs.set(uri, run);
    return run;
  }
}

function isFolder(uri: vscode.Uri): Thenable<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    ({ type }) => (type & vscode.FileType.Directory) !== 0,
    () => false,
  );
}

function reportMark(run: vscode.TestRun, item: vscode.TestItem, mark: Mark, check: Check): void {
  const message = new vscode.TestMessage(check.message ?? mark);
  const millis = check.millis ?? undefined;
  // The output is a terminal, so control characters in names must not reach it.
  const output = check.message?.replace(/[^\P{Cc}\n]/gu, " ").replaceAll("\n", "\r\n");
  if (output) run.appendOutput(`${mark}: ${output}\r\n\r\n`, undefined, item);
  if (mark === "holds") run.passed(item, millis);
  else if (mark === "fails") run.failed(item, message, millis);
  else if (mark === "unknown") run.errored(item, message, millis);
  else if (check.state === "queued") run.enqueued(item);
  else if (mark === "running") run.started(item);
  // An invalidated result would keep its green tick, only paler.
  else run.skipped(item);
}
