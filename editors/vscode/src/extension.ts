import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { excerpt } from "./excerpt";
import { Repl } from "./repl";
import { Translation } from "./translation";

let client: LanguageClient | undefined;
let session: { repl: Repl; terminal: vscode.Terminal } | undefined;
const translation = new Translation();

function program(): string {
  return vscode.workspace.getConfiguration("stc").get("program", "stc");
}

async function showTranslation({ document, selection }: vscode.TextEditor): Promise<void> {
  const range = selection.isEmpty ? new vscode.Range(0, 0, document.lineCount, 0) : selection;
  try {
    await translation.show(program(), excerpt(document, range));
  } catch (error) {
    void vscode.window.showErrorMessage(error instanceof Error ? error.message : String(error));
  }
}

function sendToRepl({ document, selection }: vscode.TextEditor): void {
  const code = excerpt(document, selection.isEmpty ? document.lineAt(selection.start.line).range : selection);
  if (!session || session.repl.hasEnded) {
    session?.terminal.dispose();
    const repl = new Repl(program(), code.folder);
    session = { repl, terminal: vscode.window.createTerminal({ name: "stc", pty: repl }) };
  }
  session.terminal.show(true);
  session.repl.evaluate(code);
}

function command(name: string, action: (editor: vscode.TextEditor) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(name, () => {
    const editor = vscode.window.activeTextEditor;
    return editor && action(editor);
  });
}

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.workspace.registerTextDocumentContentProvider(Translation.scheme, translation),
    command("stc.showTranslation", showTranslation),
    command("stc.sendToRepl", sendToRepl),
  );
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "stc" }));
  client = new LanguageClient("stc", "C-Smalltalk", { command: program(), args: ["lsp"] }, { documentSelector });
  client.start().catch(() => vscode.window.showErrorMessage("Cannot start stc. Install it, or set stc.program."));
}

export async function deactivate(): Promise<void> {
  session?.repl.close();
  if (client?.isRunning()) {
    await client.stop();
  }
}
