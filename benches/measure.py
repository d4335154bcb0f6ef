"""Measures whole processes. `scripts/bench` runs it; docs/performance.md explains each part.

usage: measure.py [large] [scaling] [growth] [start] [smalltalks] [build] [by_hand] [gst] [convert] [server]
                  [FILE.stc without classes, to take the place of `large`'s] [FOLDER of Pharo's Smalltalk to import and check]
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from editor import Editor
from shapes import SHAPES, Shape

HERE = Path(__file__).resolve().parent
PROGRAMS = HERE.parent / "fixtures" / "programs"
MEGABYTE = 1_000_000

Command = list[str]


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s ({self.cpu_seconds:.3f} s of CPU), {self.megabytes:.0f} MB"


def path_of(program: str) -> str:
    return shutil.which(program) or sys.exit(f"{program} is missing")


def once(command: Command, may_reject: bool = False) -> Cost:
    """`may_reject` accepts the status for errors in the source."""
    program = path_of(command[0])
    quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(program, command, os.environ, file_actions=quiet), 0)
    seconds = time.perf_counter() - start
    if status and not (may_reject and os.waitstatus_to_exitcode(status) == 1):
        sys.exit(f"failed: {command}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / MEGABYTE)


def in_turn(commands: list[Command], rounds: int, before: Callable[[], object] = lambda: None) -> list[Cost]:
    """Runs the commands one after another, again and again. Answers the medians of each."""
    runs: list[list[Cost]] = [[] for _ in commands]
    for _ in range(rounds):
        for own, command in zip(runs, commands, strict=True):
            before()
            own.append(once(command))
    median = statistics.median
    return [
        Cost(
            median(c.seconds for c in own),
            median(c.cpu_seconds for c in own),
            median(c.megabytes for c in own),
        )
        for own in runs
    ]


def write(name: str, part: Callable[[int], str], size: int, around: tuple[str, str] = ("", "")) -> str:
    """Writes numbered parts to a file until it has `size` bytes."""
    with open(name, "w") as file:
        written, number = file.write(around[0]), 0
        while written < size:
            written += file.write(part(number))
            number += 1
        file.write(around[1])
    return name


def fixture(name: str) -> str:
    return (PROGRAMS / f"{name}.stc").read_text()


def statements() -> Callable[[int], str]:
    """The fixtures' class-free code. Two thirds of it are synthesis graphs."""
    graphs = "// Two sweeps" + fixture("synthesis").split("// Two sweeps")[1]
    text = "\n".join([graphs] * 10 + [fixture("numbers"), fixture("life")]) + "\n"
    return lambda _: text


def one_class(number: int) -> str:
    superclass = f"Shape{number // 10 - 1}" if number >= 10 else "Object"
    return f"""/* Shape number {number}. */
Shape{number} : {superclass} {{
	var <width{number} = {number}, <>label{number};
	*constructor {{ arg label; ^self.new.label{number}(label) }}
{one_method(number)}	printOn {{ arg stream; stream.nextPutAll(label{number} ++ width{number}.printString) }}
}}
"""


def one_method(number: int) -> str:
    return f"""	// Adds up what is large enough.
	total{number} {{ arg parts;
		var sum = {number};
		parts.do {{ |each| (each.size > 2).ifTrue {{ sum = sum + each[1].max(0.5) }} }};
		^sum
	}}
"""


def variables(number: int) -> str:
    """Each has a name of its own, and a remark that has to be told from a division."""
    return (
        f"var v{number} = {{ |size, x| x.max(size) + v{number // 2} // x\n}};\nw{number} = v{number}(1, 2);\n"
    )


def large() -> None:
    against_peers(write("large.stc", statements(), 10 * MEGABYTE))


def against_peers(source: str) -> None:
    subprocess.run(["stc", "--to", "js", source, "-o", "large.js"], check=True)
    subprocess.run(["stc", "fmt", shutil.copyfile(source, "laid-out.stc")], check=True)
    one_core = ["taskset", "--cpu-list", "0"]
    commands = {
        "to gst": ["stc", source, "-o", "out.st"],
        "to JavaScript": ["stc", "--to", "js", source, "-o", "out.js"],
        "fmt": ["stc", "fmt", "laid-out.stc"],
        "esbuild": ["esbuild", "large.js", "--outfile=out.js"],
        "to gst on one core": [*one_core, "stc", source, "-o", "out.st"],
        "oxc on one core": [*one_core, "node", str(HERE / "oxc.cjs"), "large.js", "out.js"],
    }
    costs = dict(zip(commands, in_turn(list(commands.values()), 9), strict=True))
    print(
        f"{os.path.getsize(source) / MEGABYTE:.1f} MB, and {os.path.getsize('large.js') / MEGABYTE:.1f} as JavaScript"
    )
    for name, cost in costs.items():
        print(f"{name}: {cost}")
    for ours, theirs in (
        ("to gst", "esbuild"),
        ("to JavaScript", "esbuild"),
        ("to gst on one core", "oxc on one core"),
    ):
        print(f"{ours} takes {costs[ours].seconds / costs[theirs].seconds:.2f} of the time of {theirs}")


def smalltalk_class(number: int) -> str:
    return f"Object subclass: Shape{number} [ | sum |\n  add: all [ all do: [:each | sum := sum + each size]. ^sum ]\n]\n"


def scaling() -> None:
    for name, words, part, around in [
        ("statements", [], statements(), ("", "")),
        ("variables", [], variables, ("", "")),
        ("classes", [], one_class, ("", "")),
        ("methods", [], one_method, ("Large {\n", "}\n")),
        ("statements", ["fmt"], statements(), ("", "")),
        ("classes", ["check"], one_class, ("", "")),
        ("classes", ["import"], smalltalk_class, ("", "")),
    ]:
        small, big = in_turn(
            [["stc", *words, write(f"{n}.in", part, n * MEGABYTE, around)] for n in (1, 10)], 5
        )
        ratios = f"{big.seconds / small.seconds:.1f} times the time, {big.megabytes / small.megabytes:.1f} the memory"
        print(f"{' '.join(['stc', *words])}, ten times the {name}: {ratios}; {big}")


def least_cpu_seconds(shape: Shape, size: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in shape.files(size).items():
            Path(folder, name).parent.mkdir(exist_ok=True)
            Path(folder, name).write_text(text)
        command = ["env", f"--chdir={folder}", "stc", *shape.command.split()]
        return min(once(command, may_reject=True).cpu_seconds for _ in range(3))


def growth() -> None:
    for shape in SHAPES:
        small, big = (least_cpu_seconds(shape, size) for size in (2000, 20_000))
        print(f"stc {shape.command}, {shape.name}: {big / small:.1f} times the CPU, {big:.3f} s", flush=True)


def start() -> None:
    source = write("line.stc", lambda _: "[1, 2].reverse.at(1).postln\n", 1)
    subprocess.run(["stc", source, "-o", "line.st"], check=True)
    subprocess.run(["rustc", "-O", write("empty.rs", lambda _: "fn main() {}", 1)], check=True)
    # The kernel maps a file that the linker has just written more slowly than a copy, which is what gets installed.
    shutil.copy("empty", "empty-copy")
    shutil.copy(path_of("stc"), "stc-copy")
    for pair in (
        [["./empty-copy"], ["./stc-copy", source]],
        [["./empty"], ["stc", source]],
        [["gst", "-q", "line.st"], ["./stc-copy", "run", source]],
    ):
        for command, cost in zip(pair, in_turn(pair, 300), strict=True):
            print(f"{' '.join(command)}: {cost.seconds * 1000:.2f} ms")


def smalltalks() -> None:
    """One line on Squeak, from a prepared image and without one, and what the patch costs on a faulty gst."""
    tools = HERE.parent / ".tools"
    etoys = tools / "smalltalks" / "usr" / "share" / "etoys"
    Path("quit.st").write_text("SmalltalkImage current quitPrimitive!")

    def fresh_copy() -> None:
        for folder in "bare", "empty-cache":
            shutil.rmtree(folder, True)
        shutil.copytree(etoys, "bare", ignore=shutil.ignore_patterns("locale"))

    on_squeak = ["stc", "run", "--to", "squeak", "--image", str(etoys / "etoys.image"), "-e", "1.postln"]
    commands = {
        "Etoys by itself": ["squeak", "-vm-display-null", "-vm-sound-null", "bare/etoys.image"]
        + [os.path.abspath("quit.st")],
        "the first run on Squeak": ["env", f"XDG_CACHE_HOME={os.path.abspath('empty-cache')}", *on_squeak],
        "a later run on Squeak": ["env", f"XDG_CACHE_HOME={os.path.abspath('cache')}", *on_squeak],
    }
    for name, cost in zip(commands, in_turn(list(commands.values()), 11, fresh_copy), strict=True):
        print(f"{name}: {cost.seconds:.2f} s")

    loop = "1.to(5000000) do: {{ |i| {} }}"
    sources = ["1.postln", "1.abs;" * 1000, loop.format("i + 7"), loop.format("i * 7")]
    for gst in tools / "bin" / "gst", tools / "faulty" / "bin" / "gst":
        runs = [["env", f"STC_GST={gst}", "stc", "run", "-e", source] for source in sources]
        line, statements, sums, products = (cost.seconds for cost in in_turn(runs, 21))
        print(f"{gst.relative_to(tools)}: one line {line * 1000:.1f} ms,", end=" ")
        print(f"a top-level statement {statements - line:.3f} ms,", end=" ")
        print(f"a product {(products - sums) / 5e6 * 1e9:.0f} ns more than a sum")


def build() -> None:
    for number in range(5000):
        path = Path(f"src/part{number % 50}/shape{number}.stc")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(one_class(number))
    command = ["stc", "build", "src", "--out-dir", "out"]
    print("5,000 classes, into an empty folder:", *in_turn([command], 5, lambda: shutil.rmtree("out", True)))
    print("5,000 classes, unchanged:", *in_turn([command], 5))


def translated(name: str, source: str, *flags: str) -> Command:
    subprocess.run(["stc", "-o", name, *flags], input=source, text=True, check=True)
    return ["gst", "-q", "-g", name]


@dataclass
class Race:
    """A fixture up to `cut` and then `ours`, against the file `by_hand` and then `theirs`."""

    name: str
    cut: str
    ours: str
    by_hand: str
    theirs: str


def races() -> list[Race]:
    document = '{"id": 17, "paid": true, "lines": [{"item": "green tea", "cents": 450}, {"item": null}]}'
    literal = document.replace('"', '\\"')
    return [
        Race(
            "json",
            "\nvar order",
            f'4000.timesRepeat {{ JsonReader.read("{literal}") }}',
            "json_reader.st",
            f"4000 timesRepeat: [JsonReader read: '{document}']",
        ),
        Race(
            "life",
            "\ndraw(glider",
            "var board = glider; 1200.timesRepeat { board = step(board) }",
            "life.st",
            "1200 timesRepeat: [board := step value: board]",
        ),
        Race(
            "bank",
            "\n1.to(3)",
            "400.timesRepeat { Branch(2).run }",
            "bank.st",
            "400 timesRepeat: [(Branch tellers: 2) run]",
        ),
    ]


def time_on_gst(code: str, shift: int) -> float:
    """Where objects lie decides what collides in gst's method cache, so `shift` moves them."""
    Path("race.st").write_text(f"Smalltalk at: #Shift put: ((1 to: {shift}) collect: [:n | {{n}}]).\n{code}")
    start = time.perf_counter()
    said = subprocess.run(["gst", "-q", "-g", "race.st"], capture_output=True, check=True)
    if said.stdout or said.stderr:
        sys.exit(f"gst says {said}")
    return time.perf_counter() - start


def by_hand() -> None:
    for race in races():
        source = f"{fixture(race.name).split(race.cut)[0]}\n{race.ours}"
        texts = [(HERE / race.by_hand).read_text() + race.theirs]
        for flags in ["--direct"], []:
            texts.append(Path(translated("ours.st", source, *flags)[-1]).read_text())
        rounds = [[time_on_gst(text, shift) for text in texts] for shift in range(41)]
        hand, direct, plain = map(min, zip(*rounds, strict=True))
        print(f"{race.name}: by hand {hand:.3f} s, --direct {direct / hand - 1:+.1%},", end=" ")
        print(f"plain {plain / hand - 1:+.1%}")


def gst() -> None:
    count, bodies = 5_000_000, ["i", "f.value(i)", "f(i)", "i.'\\\\'(7)", "i % 7"]
    loop = "Loop {{ run {{ arg f; var x; 1.to({}, do: {{ |i| x = {} }}) }} }} Loop.new.run {{ |n| n }}"
    empty, *costs = in_turn(
        [translated(f"{n}.st", loop.format(count, body)) for n, body in enumerate(bodies)], 7
    )
    for body, cost in zip(bodies[1:], costs, strict=True):
        print(f"{body}: {(cost.seconds - empty.seconds) / count * 1e9:.0f} ns")


def convert() -> None:
    """gst's kernel, nine files of it, from brackets to chunks."""
    tools = next((HERE.parent / ".tools").glob("gst-*"))
    library = tools / "usr" / "share" / "gnu-smalltalk"
    names = [
        "Collection",
        "Date",
        "Dictionary",
        "Fraction",
        "Integer",
        "OrderColl",
        "Point",
        "SeqCollect",
        "Stream",
    ]
    Path("kernel.st").write_text("\n".join((library / "kernel" / f"{name}.st").read_text() for name in names))
    script = [
        "gst",
        "-q",
        "-g",
        "-f",
        str(library / "scripts" / "Convert.st"),
        "-q",
        "-f",
        "gst",
        "-F",
        "gst2",
    ]
    ours, theirs = in_turn(
        [
            ["stc", "--from", "smalltalk", "--format", "chunk", "kernel.st", "-o", "ours.st"],
            [*script, "kernel.st", "theirs.st"],
        ],
        3,
    )
    sizes = [os.path.getsize(name) // 1000 for name in ("kernel.st", "ours.st", "theirs.st")]
    print(f"{sizes[0]} kB to chunks: stc {ours}, {sizes[1]} kB; gst-convert {theirs}, {sizes[2]} kB")


def server() -> None:
    """Types a method into one of 1,000 classes, a character at a time, and takes it out again."""
    Path("project").mkdir()
    Path("project/stc.toml").touch()
    for number in range(1000):
        Path(f"project/shape{number}.stc").write_text(one_class(number))
    method, memory = "\tgrow { arg more; ^more.inject(width500) into: { |a, b| self.total500(b) + a } }", []
    diagnostics: list[float] = []
    completions: list[float] = []
    with Editor(Path("project/shape500.stc")) as editor:
        for edit in range(10_000):
            typed = method[: edit % (len(method) + 1)]
            diagnostics.append(editor.edit(one_class(500).replace("\t// Adds", f"{typed}\n\t// Adds")))
            completions.append(editor.complete(line=4, character=len(typed)))
            if edit in (999, 9999):
                memory.append(editor.megabytes())
    for name, times in ("diagnostics", diagnostics), ("completion", completions):
        cuts = statistics.quantiles(times, n=100)
        print(f"{name}: {cuts[49] * 1000:.1f} ms, and 99 in 100 within {cuts[98] * 1000:.1f} ms")
    print(f"memory after 1,000 edits: {memory[0]:.1f} MB; after 10,000: {memory[1]:.1f} MB")


def import_folder(folder: str) -> None:
    command = ["stc", "import", folder, "--out-dir", "imported"]
    print(f"importing {folder}:", *in_turn([command], 3, lambda: shutil.rmtree("imported", True)))
    check = ["taskset", "--cpu-list", "0", "stc", "check", "--to", "pharo", "imported"]
    print("checking that for Pharo, on one core:", *in_turn([check], 3))


def main() -> None:
    every_part = large, scaling, growth, start, smalltalks, build, by_hand, gst, convert, server
    parts = {part.__name__: part for part in every_part}
    with tempfile.TemporaryDirectory() as folder:
        names = [name if name in parts else os.path.abspath(name) for name in sys.argv[1:] or parts]
        os.chdir(folder)
        for name in names:
            if name in parts:
                parts[name]()
            elif name.endswith(".stc"):
                against_peers(name)
            else:
                import_folder(name)


if __name__ == "__main__":
    main()
