"""An editor with one file open, as far as `stc lsp` can tell."""

import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Self


class Editor:
    def __init__(self, path: Path) -> None:
        self.uri, self.count = path.resolve().as_uri(), 0
        self.server = subprocess.Popen(["stc", "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        snippets = {"completion": {"completionItem": {"snippetSupport": True}}}
        self.ask("initialize", {"capabilities": {"textDocument": snippets}})
        document = {"uri": self.uri, "languageId": "stc", "version": 0, "text": path.read_text()}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        self.receive()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.server.communicate()

    def send(self, message: dict[str, Any]) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> Any:
        assert self.server.stdout
        length = int(self.server.stdout.readline().split()[1])
        return json.loads(self.server.stdout.read(length + 2))

    def ask(self, method: str, params: dict[str, Any]) -> None:
        self.count += 1
        self.send({"id": self.count, "method": method, "params": params})
        while (answer := self.receive()).get("id") != self.count:
            pass
        if "error" in answer:
            sys.exit(f"{method} failed: {answer}")

    def edit(self, text: str) -> float:
        """The seconds until the diagnostics of the new text have come."""
        self.count += 1
        document = {"uri": self.uri, "version": self.count}
        params = {"textDocument": document, "contentChanges": [{"text": text}]}
        start = time.perf_counter()
        self.send({"method": "textDocument/didChange", "params": params})
        while self.receive()["params"].get("version") != self.count:
            pass
        return time.perf_counter() - start

    def complete(self, line: int, character: int) -> float:
        params = {"textDocument": {"uri": self.uri}, "position": {"line": line, "character": character}}
        start = time.perf_counter()
        self.ask("textDocument/completion", params)
        return time.perf_counter() - start

    def megabytes(self) -> float:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.server.pid)])) * 1024 / 1e6
