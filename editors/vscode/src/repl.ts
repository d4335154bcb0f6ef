import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import * as vscode from "vscode";
import type { Excerpt } from "./excerpt";

/** `stc repl` behind a terminal. It is reached through pipes, since a real terminal cuts long lines. */
export class Repl implements vscode.Pseudoterminal {
  private readonly written = new vscode.EventEmitter<string>();
  readonly onDidWrite = this.written.event;
  private readonly child: ChildProcessWithoutNullStreams;
  /** What has been printed before the terminal can show it. */
  private early: string[] | undefined = [];
  private typed: string[] = [];
  hasEnded = false;

  constructor(program: string, folder: string | undefined) {
    this.child = spawn(program, ["repl", "--prompt", "--color", "always"], { cwd: folder });
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        this.print(text);
      });
    }
    this.child.stdin.on("error", () => undefined);
    this.child.on("error", (error) => {
      this.print(`${error.message}: install stc, or set stc.program\n`);
    });
    this.child.on("close", () => {
      this.hasEnded = true;
      this.print("The REPL has ended.\n");
    });
  }

  open(): void {
    const early = this.early ?? [];
    this.early = undefined;
    this.print(early.join(""));
  }

  close(): void {
    this.hasEnded = true;
    this.child.kill();
  }

  evaluate({ file, text, line, column, exact }: Excerpt): void {
    const [first = "", ...rest] = text.trim().split(/\r?\n/);
    this.print(`${first.replace(/\p{Cc}/gu, " ")}${rest.length > 0 ? " ..." : ""}\n`);
    this.child.stdin.write(`:eval ${JSON.stringify({ file, text, line, column, exact })}\n`);
  }

  handleInput(keys: string): void {
    // Arrows and their like come as one escape sequence each.
    for (const key of keys.startsWith("\x1b") ? "" : keys) {
      this.press(key);
    }
  }

  private press(key: string): void {
    if (key === "\r") {
      this.print("\n");
      this.child.stdin.write(`${this.typed.splice(0).join("")}\n`);
    } else if (key === "\x7f") {
      this.print(this.typed.pop() === undefined ? "" : "\b \b");
    } else if (key === "\x03") {
      this.typed = [];
      this.child.kill("SIGINT");
    } else if (key === "\x04" && this.typed.length === 0) {
      this.child.stdin.end();
    } else if (key >= " " || key === "\t") {
      this.typed.push(key);
      this.print(key);
    }
  }

  private print(text: string): void {
    if (this.early) {
      this.early.push(text);
    } else {
      this.written.fire(text.replaceAll("\n", "\r\n"));
    }
  }
}
