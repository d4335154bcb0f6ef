"""Parses every Tonel file below a folder, and prints how many there were."""

import sys
from pathlib import Path
from typing import cast

import tree_sitter_tonel_smalltalk
from tree_sitter import Language, Parser


def main(folder: Path) -> None:
    # The package's type stub names the wrong type.
    parser = Parser(cast(Language, tree_sitter_tonel_smalltalk.language()))
    patterns = ("*.class.st", "*.extension.st", "package.st")
    paths = [path for pattern in patterns for path in folder.rglob(pattern)]
    for path in paths:
        if parser.parse(path.read_bytes()).root_node.has_error:
            sys.exit(f"{path} does not parse:\n{path.read_text('utf-8')}")
    print(len(paths))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
