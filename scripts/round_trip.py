#!/usr/bin/env python3
"""Imports each .st file below FOLDER, translates it back, and compares the two. It runs the stc on PATH.

usage: round_trip.py FOLDER [OUT]

Every method must come back in the same class and category with the same tree, and every word of
every comment must come back. With OUT, the translations are kept there under the files' own names.
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from smalltalk_trees import Contents, format_of, read

TARGETS = {"gst": "gst", "chunks": "squeak", "tonel": "pharo"}


@dataclass
class Result:
    same: int = 0
    faults: list[str] = field(default_factory=list)


def decode(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("mac_roman")


def words(contents: Contents) -> Counter[str]:
    """Those of the comments, but for the line of dashes that a file-out has before a class side."""
    comments = (comment for comment in contents.comments if not re.fullmatch(r"(-- ){2,}", comment))
    return Counter(word for comment in comments for word in re.findall(r"\S+", comment))


def compare(original: Path, imported: Path, kept: Path | None) -> Result:
    text = decode(original.read_bytes())
    kind = format_of(text)
    if not imported.exists():
        return Result(
            faults=[f"{original}: not imported"] if "Package {" not in text[:12] and text.strip() else []
        )
    command = ["stc", "--to", TARGETS[kind], "--no-prelude", "--message-format", "short", str(imported)]
    back = subprocess.run(command, capture_output=True, check=False)
    if back.returncode:
        errors = [line for line in decode(back.stderr).splitlines() if "error" in line]
        return Result(faults=[f"{original}: not translated: {errors[:1]}"])
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(back.stdout)
    translation = decode(back.stdout)
    if kind == "tonel":
        # A line end in a literal of Tonel stands for CR.
        text, translation = (re.sub(r"\r\n?", "\n", whole) for whole in (text, translation))
    try:
        before, after = read(text, kind), read(translation, "gst" if kind == "gst" else "chunks")
    except (SyntaxError, IndexError, ValueError) as error:
        return Result(faults=[f"{original}: not compared: {error}"])
    wanted, got = Counter(before.methods), Counter(after.methods)
    faults = [f"{original}: {own[0]}>>{own[1]} differs" for own in wanted - got]
    same = (wanted & got).total()
    if got.total() > wanted.total():
        faults.append(f"{original}: has gained methods")
    if lost := words(before) - words(after):
        faults.append(f"{original}: comments have lost {list(lost)[:5]}")
    return Result(same, faults)


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    folder, out = Path(sys.argv[1]), Path(sys.argv[2]) if sys.argv[2:] else None
    names = sorted(path.relative_to(folder) for path in folder.rglob("*.st"))
    with tempfile.TemporaryDirectory() as place, ProcessPoolExecutor() as pool:
        command = ["stc", "import", str(folder), "--out-dir", place, "--message-format", "short"]
        print(decode(subprocess.run(command, capture_output=True, check=False).stderr).splitlines()[-1])
        originals = [folder / name for name in names]
        imported = [Path(place, name).with_suffix(".stc") for name in names]
        kept = [out / name if out else None for name in names]
        results = list(pool.map(compare, originals, imported, kept, chunksize=4))
    faults = [fault for result in results for fault in result.faults]
    print(
        *faults,
        f"{sum(result.same for result in results)} methods are the same; {len(faults)} faults",
        sep="\n",
    )
    sys.exit(bool(faults))


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    main()
