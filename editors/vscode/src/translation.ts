import { execFile } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";
import type { Excerpt } from "./excerpt";

/** Fails with stc's errors, which have the lines of the document. */
function translate(program: string, code: Excerpt): Promise<string> {
  const flags = ["--no-prelude", "--message-format", "short"];
  return new Promise((resolve, reject) => {
    const child = execFile(program, flags, { cwd: code.folder, maxBuffer: Infinity }, (error, output, said) => {
      if (error) {
        reject(new Error(said.replaceAll("<stdin>", () => path.basename(code.file)).trim() || error.message));
      } else {
        resolve(output);
      }
    });
    // A program that does not read its input fails above.
    child.stdin?.on("error", () => undefined);
    child.stdin?.end((code.exact ? "@exact;" : "") + "\n".repeat(code.line - 1) + " ".repeat(code.column - 1) + code.text);
  });
}

/** A read-only document that holds the latest translation. */
export class Translation implements vscode.TextDocumentContentProvider {
  static readonly scheme = "stc-translation";
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private text = "";

  provideTextDocumentContent(): string {
    return this.text;
  }

  async show(program: string, code: Excerpt): Promise<void> {
    this.text = await translate(program, code);
    const uri = vscode.Uri.from({ scheme: Translation.scheme, path: "Translation.st" });
    this.changed.fire(uri);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
  }
}
