// Runs the bundle's commands on the real stc and gst, with a stand-in for VS Code's API.
const assert = require("node:assert");
const Module = require("node:module");
const os = require("node:os");
const path = require("node:path");
const { after, test } = require("node:test");

const seen = { commands: {}, errors: [], terminal: "" };

class EventEmitter {
  listeners = [];
  event = (listener) => this.listeners.push(listener);
  fire = (value) => this.listeners.forEach((listener) => listener(value));
}

class Range {
  constructor(line, character, endLine, endCharacter) {
    this.start = { line, character };
    this.end = { line: endLine, character: endCharacter };
  }
}

const vscode = {
  EventEmitter,
  Range,
  Uri: { from: (parts) => parts },
  ViewColumn: {},
  commands: { registerCommand: (name, action) => (seen.commands[name] = action) },
  workspace: {
    getConfiguration: () => ({ get: (_, otherwise) => otherwise }),
    registerTextDocumentContentProvider: (_, provider) => (seen.provider = provider),
  },
  window: {
    showErrorMessage: async (message) => seen.errors.push(message),
    showTextDocument: async () => (seen.shown = seen.provider.provideTextDocumentContent()),
    createTerminal({ pty }) {
      seen.pty = pty;
      pty.onDidWrite((text) => (seen.terminal += text));
      setTimeout(() => pty.open(), 50);
      return { show() {}, dispose() {} };
    },
  },
};

class LanguageClient {
  start = async () => {};
  isRunning = () => false;
}

const bundle = require("esbuild").buildSync({
  entryPoints: [path.join(__dirname, "../src/extension.ts")],
  bundle: true,
  platform: "node",
  packages: "external",
  write: false,
});
const standIns = { vscode, "vscode-languageclient/node": { LanguageClient } };
const loaded = new Module("extension");
loaded.require = (name) => standIns[name] ?? require(name);
loaded._compile(bundle.outputFiles[0].text, "extension.js");
loaded.exports.activate({ subscriptions: [] });
after(loaded.exports.deactivate);

/** Runs a command with `text` in the editor, where § marks the ends of the selection. */
function run(command, marked) {
  const parts = marked.split("§");
  const text = parts.join("");
  const lines = text.split("\n");
  const offsetAt = ({ line, character }) => lines.slice(0, line).reduce((sum, own) => sum + own.length + 1, character);
  const place = (before) => [before.split("\n").length - 1, before.split("\n").pop().length];
  const selection = new Range(...place(parts[0]), ...place(parts[0] + (parts[1] ?? "")));
  selection.isEmpty = parts.length < 3;
  const document = {
    fileName: path.join(os.tmpdir(), "a $&.stc"),
    lineCount: lines.length,
    offsetAt,
    lineAt: (line) => ({ range: new Range(line, 0, line, lines[line].length) }),
    getText: (range) => (range ? text.slice(offsetAt(range.start), offsetAt(range.end)) : text),
  };
  vscode.window.activeTextEditor = { document, selection };
  return seen.commands[command]();
}

async function printed(text) {
  for (let tries = 0; tries < 1500 && !seen.terminal.includes(text); tries += 1) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  assert.ok(seen.terminal.includes(text), seen.terminal);
}

test("the translation of the selection or the file is shown", async () => {
  await run("stc.showTranslation", "c.at(1); §c.reverse.at(n)§");
  assert.equal(seen.shown, "c reverse at: n\n");
  await run("stc.showTranslation", "a.b;\nc.d");
  assert.equal(seen.shown, "a b.\nc d\n");
  await run("stc.showTranslation", "/* /* */ */ // so\n@exact;\n§A { var a; initialize { } }§");
  assert.doesNotMatch(seen.shown, /new/);
  await run("stc.showTranslation", "1;\n2; §y = -x§");
  assert.match(seen.errors.pop(), /^a \$&\.stc:2:8: error/);
});

test("code goes to one REPL, whole and with its place", async () => {
  run("stc.sendToRepl", `§x = [${"1,\n".repeat(9000)}].size§`);
  await printed("9000\r\n");
  run("stc.sendToRepl", "1;\nx.zo§rk;\n3");
  await printed("a $&.stc:2");
  seen.pty.handleInput("x + 12\x7f\r");
  await printed("9001\r\n");
});
