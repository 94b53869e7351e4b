// The language server's process, and the results that it has reported.

import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";
import { PROGRAM_NAME, chooseProgram } from "./program";
import type { Check, CheckAddress, Checks, Counterexample, Graph } from "./protocol";
import { respellUris } from "./uris";

export const LANGUAGE = "ra";

export class Server implements vscode.Disposable {
  readonly log = vscode.window.createOutputChannel("rac");
  private client: LanguageClient | undefined;
  private restarts: Promise<void> = Promise.resolve();
  private readonly checks = new Map<string, Check[]>();
  private readonly checksChanged = new vscode.EventEmitter<string>();
  private readonly statusChanged = new vscode.EventEmitter<void>();
  /** Fires with the URI of the document. */
  readonly onChecks = this.checksChanged.event;
  readonly onStatus = this.statusChanged.event;
  status: "starting" | "running" | "stopped" = "starting";

  constructor(private readonly extension: vscode.Uri) {}

  checksOf(uri: string): readonly Check[] {
    return this.checks.get(uri) ?? [];
  }

  /** Starts the server anew, after any start that is under way. */
  restart(): Promise<void> {
    this.restarts = this.restarts.then(() => this.stop()).then(() => this.start());
    return this.restarts;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // A server that has crashed or never started cannot be asked to stop.
    await client?.dispose().catch(() => undefined);
  }

  async sendSettings(): Promise<void> {
    await this.restarts;
    if (!this.client?.isRunning()) return;
    await this.client.sendNotification("workspace/didChangeConfiguration", { settings: { rac: serverSettings() } });
  }

  async execute(command: "run" | "runLarger" | "cancel", uri: string, ids?: string[]): Promise<void> {
    await this.request("workspace/executeCommand", { command: `rac.${command}`, arguments: [{ uri, ids }] });
  }

  graph(uri: string, { line, character }: vscode.Position): Promise<Graph | null> {
    return this.request("rac/graph", { textDocument: { uri }, position: { line, character } });
  }

  counterexample(check: CheckAddress, path: number[], step: number): Promise<Counterexample | null> {
    return this.request("rac/counterexample", { ...check, path, step });
  }

  dispose(): void {
    vscode.Disposable.from(this.log, this.checksChanged, this.statusChanged).dispose();
  }

  private async request<Result>(method: string, parameters: object): Promise<Result | null> {
    await this.restarts;
    if (!this.client?.isRunning()) return null;
    try {
      return respellUris(await this.client.sendRequest<Result | null>(method, parameters), editorSpelling);
    } catch (error) {
      this.log.appendLine(`${method} failed: ${String(error)}`);
      return null;
    }
  }

  private async start(): Promise<void> {
    const command = this.program();
    this.log.appendLine(`Starting ${command}`);
    const client = new LanguageClient(
      "rac",
      // Windows looks for programs in the working directory, so that must not be the workspace.
      { command, args: ["lsp"], options: { cwd: this.extension.fsPath } },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: LANGUAGE })),
        outputChannel: this.log,
        initializationOptions: () => ({ panel: true, ...serverSettings() }),
      },
    );
    this.client = client;
    client.onNotification("rac/checks", ({ uri, checks }: Checks) => this.record(editorSpelling(uri), checks));
    client.onDidChangeState(({ newState }) => {
      this.setStatus(newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped");
    });
    try {
      await client.start();
    } catch (error) {
      this.setStatus("stopped");
      void reportFailedStart(command, error);
    }
  }

  private program(): string {
    const settings = vscode.workspace.getConfiguration("rac");
    return chooseProgram({
      bundled: vscode.Uri.joinPath(this.extension, "dist", PROGRAM_NAME).fsPath,
      user: settings.inspect<string>("path")?.globalValue,
      effective: settings.get<string>("path"),
      trusted: vscode.workspace.isTrusted,
      folder: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
    });
  }

  private setStatus(status: Server["status"]): void {
    this.status = status;
    // Without a server nothing would mark these results as stale.
    if (status === "stopped") for (const uri of [...this.checks.keys()]) this.record(uri, []);
    this.statusChanged.fire();
  }

  private record(uri: string, checks: Check[]): void {
    if (checks.length > 0) this.checks.set(uri, checks);
    else this.checks.delete(uri);
    this.checksChanged.fire(uri);
  }
}

function editorSpelling(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}

function serverSettings(): object {
  return { checks: vscode.workspace.getConfiguration("rac").get("checks") };
}

async function reportFailedStart(command: string, error: unknown): Promise<void> {
  const reason = error instanceof Error ? error.message : String(error);
  if (await vscode.window.showErrorMessage(`Cannot start ${command}: ${reason}`, "Set rac.path")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "rac.path");
  }
}
