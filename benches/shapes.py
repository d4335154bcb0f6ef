"""Programs whose cost might grow faster than their size. `measure.py growth` times each at two sizes."""

import random
import string
from collections.abc import Callable
from dataclasses import dataclass

Files = dict[str, str]


@dataclass
class Shape:
    """`files` makes a folder's contents from a size, and `command` is run in that folder."""

    name: str
    command: str
    files: Callable[[int], Files]


def numbered(count: int, template: str) -> str:
    """`template` again and again, with a number for each `@`, the next one for `¤` and a random word for `~`."""
    return "".join(
        template.replace("@", str(number)).replace("¤", str(number + 1)).replace("~", word(template, number))
        for number in range(count)
    )


def word(template: str, number: int) -> str:
    return "".join(random.Random(f"{template}{number}").choices(string.ascii_lowercase, k=9))


def one_file(name: str, command: str, *parts: str) -> Shape:
    """A file of `parts`. Those with a `@` or a `~` are repeated."""

    def files(count: int) -> Files:
        return {"a": "".join(numbered(count, part) if "@" in part or "~" in part else part for part in parts)}

    return Shape(name, f"{command} a", files)


def indexed(name: str, line: str) -> Shape:
    def files(count: int) -> Files:
        classes = numbered(count, "class K@ Object\nmethods K@ ~ ~a: ~b:c: get~ set~:\n")
        index = f"stc-index 1 gst\nclass Object nil\n{classes}end\n"
        return {"stc.toml": "", "stc.index": index, "a.stc": numbered(count // 10, line)}

    return Shape(name, "check", files)


def loads(name: str, main: Callable[[int], str], loaded: str) -> Shape:
    def files(count: int) -> Files:
        texts = {f"f{number}.ss": loaded.replace("¤", str(number + 1)) for number in range(count)}
        return texts | {f"f{count}.ss": "1;", "main.ss": main(count)}

    return Shape(name, "--from smallscript main.ss", files)


def many_files(name: str, command: str, path: str, text: str) -> Shape:
    def files(count: int) -> Files:
        return {path.replace("@", str(number)): text.replace("@", str(number)) for number in range(count)}

    return Shape(name, command, files)


TERSETALK, SMALLSCRIPT, ROSETTA = (f"--from {name}" for name in ("tersetalk", "smallscript", "rosetta"))

SHAPES = [
    indexed("unknown sends beside an index", "{ |x| x.~ };\n"),
    indexed("unknown classes beside an index", "K~.new;\n"),
    one_file("unknown sends beside own methods", "check", "A {\n", "~ { }\n", "}\n", "A.new.x~;\n"),
    one_file("names that are never assigned", "check", "v~ = 1;\n", "w~.abs;\n"),
    one_file("undeclared names", "check", "A {\n", "var v~;\n", "m@ { ^w~ }\n", "}\n"),
    one_file("misspelt classes", "check", "Shape@ { }\n", "Shpae@.new;\n"),
    one_file("guarded sends", "check", "{ 1.~ }.on(MessageNotUnderstood) do: { };\n"),
    one_file("selectors that are asked about", "check", "1.respondsTo(\\m@).ifTrue { 1.m@ };\n"),
    one_file("proxies", "check", "P@ { doesNotUnderstand { arg m; } } C@ { m { ^self.m } }\n"),
    one_file("implementors in other classes", "check", "A@ { m { } } B@ { n { ^self.m } }\n"),
    one_file("a chain of classes", "check", "C0 { }\n", "C¤ : C@ { var v@; m@ { ^Set.new.add(v@) } }\n"),
    one_file("a chain with class-side variables", "check", "C0 { }\n", "C¤ : C@ { *var v@; *m { ^v@ } }\n"),
    one_file("a chain with undeclared names", "check", "C0 { }\n", "C¤ : C@ { m { ^~ } }\n"),
    one_file("a chain below an unknown class", "check", "C0 : Set { }\n", "C¤ : C@ { m { ^[v@, G@] } }\n"),
    one_file("extensions of one class", "check", "A { }\n", "+ A { m@ { ^self.m@ } }\n"),
    one_file("warnings on one line", "check", "1.pirntNl; var v@;"),
    many_files("files with mistakes", "check .", "d@/a.stc", "C@ { var count; m { ^cuont } }"),
    many_files("files to format", "fmt --check .", "a@.stc", "x=@"),
    one_file(
        "a chain of classes", TERSETALK, "cls C0 Usr\n", "cls C¤ C@\nvars C¤ v@\nmeth C¤ m@\n  v@ + 1\n"
    ),
    one_file("a chain with class-side variables", TERSETALK, "cls C0 Usr\n", "cls C¤ C@\nvars C¤Cls v@\n"),
    one_file("a cycle of classes", TERSETALK, "cls C0 C1\n", "cls C¤ C@\nvars C¤ v@\n"),
    one_file(
        "variables and methods in turn",
        TERSETALK,
        "cls A Usr\n",
        "vars A v@\nmeth A m@\n  v@\nmeth Num m@\n  1\n",
    ),
    one_file("unknown sends", TERSETALK, "meth Num ~\n  1\n", "1 x~.\n"),
    one_file("unknown names", TERSETALK, "v~ = 1.\n", "w~.\n"),
    one_file("statements on one line", TERSETALK, "v@ = [ :x . x + @ ]. "),
    loads("files that one loads", lambda count: numbered(count, 'application load: "f@.ss";\n'), "!x = 1;"),
    loads("a chain of loads", lambda _: 'application load: "f0.ss";', 'application load: "f¤.ss";'),
    one_file("variables", SMALLSCRIPT, "!v@ = { !x | x m@: v@ };\n"),
    one_file("names that Smalltalk spells alike", SMALLSCRIPT, "!a@ = 1; !a-@ = a@ m-@ m@;\n"),
    one_file("undeclared names", SMALLSCRIPT, "!v~ = 1;\n", "w~;\n"),
    one_file("lines", ROSETTA, "(v@ <- @ + 1) print\n"),
    one_file("one long list", ROSETTA, "(", 'v@ ("~"\n) ', ")"),
]
