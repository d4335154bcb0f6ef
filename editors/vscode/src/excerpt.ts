import * as path from "node:path";
import * as vscode from "vscode";

/** Some code of a document, as it now stands. */
export interface Excerpt {
  file: string;
  /** Where stc looks for the project's stc.toml. */
  folder: string | undefined;
  text: string;
  /** These two count from 1. */
  line: number;
  column: number;
  /** Whether it comes after an `@exact` at the top of its file. */
  exact: boolean;
}

/** Whether the first thing in `text` that is no comment is `@exact`. */
function startsExact(text: string): boolean {
  let depth = 0;
  for (const [token] of text.matchAll(/^#!.*|\/\*|\*\/|\/\/(?:(?!\*\/).)*|@exact\b|\S/g)) {
    if (token === "/*") {
      depth += 1;
    } else if (depth > 0) {
      depth -= token === "*/" ? 1 : 0;
    } else if (!/^(\/\/|#!)/.test(token)) {
      return token === "@exact";
    }
  }
  return false;
}

export function excerpt(document: vscode.TextDocument, range: vscode.Range): Excerpt {
  const before = document.getText().slice(0, document.offsetAt(range.start));
  return {
    file: document.fileName,
    folder: document.isUntitled ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : path.dirname(document.fileName),
    text: document.getText(range),
    line: range.start.line + 1,
    column: Array.from(before.slice(before.lastIndexOf("\n") + 1)).length + 1,
    exact: startsExact(before),
  };
}
