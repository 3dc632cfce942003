"""Compares Pommel Auto with tuned PETSc, MUMPS and Teko, and measures its scaling and its kernels.

Writes results.json, results.md and speedup.svg after each row."""
import argparse
import fnmatch
import os
import signal
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from . import machine
from .chart import chart
from .contest import Contest
from .peers import peers_of
from .results import Results, write_whole
from .rows import GALLERY, Row, public_rows
from .tables import TITLES, markdown

if TYPE_CHECKING:
    from .launch import Launcher

COMPARISONS = ["gallery", "public"]


class UsageError(Exception):
    pass


def words(text: str) -> list[str]:
    return text.split(",")


def positive(text: str) -> float:
    if not 0 < float(text) < 1e6:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    positive(text)
    return int(text)


def counts(text: str) -> list[int]:
    return sorted({count(word) for word in words(text)})


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    add = parser.add_argument
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    add("--output", type=Path, metavar="DIR", help="default: build/benchmark/scale-SHARE")
    add("--scale", type=positive, default=1.0, metavar="SHARE",
        help="unknowns of each model problem, in millions")
    add("--quick", dest="scale", action="store_const", const=0.2, help="the same as --scale 0.2")
    add("--sections", type=words, default=COMPARISONS + list(TITLES), metavar="A,B",
        help="default: all of " + ", ".join(COMPARISONS + list(TITLES)) + ". public needs POMMEL_TEST_DATA")
    add("--rows", type=words, default=["*"], metavar="A,B",
        help="names or shell patterns, of public systems or of " + ", ".join(row.name for row in GALLERY))
    add("--ranks", type=counts, default=[1, 2], metavar="M,N", help="for the comparisons; default 1,2")
    add("--repeats", type=count, default=3, metavar="N", help="default 3; a run of over 15 s is not repeated")
    add("--limit", type=positive, default=180.0, metavar="SECONDS",
        help="the most for any one run; default 180")
    add("--exhaustive", action="store_true", help="run every peer to its end")
    mode = parser.add_mutually_exclusive_group().add_argument
    mode("--resume", action="store_true", help="measure only what the output lacks")
    mode("--pommel-only", action="store_true", help="measure Pommel again, against the peers in the output")
    return parser.parse_args()


def selected_rows(options: argparse.Namespace) -> list[Row]:
    for section in options.sections:
        if section not in COMPARISONS + list(TITLES):
            raise UsageError(f"no section {section}; there are {', '.join(COMPARISONS + list(TITLES))}")
    data = os.environ.get("POMMEL_TEST_DATA")
    rows = GALLERY + (public_rows(Path(data).resolve()) if data else [])
    names = [row.name for row in rows]
    for pattern in options.rows:
        if not fnmatch.filter(names, pattern):
            raise UsageError(f"no row matches {pattern}; there are {', '.join(names)}")
    if "public" in options.sections and len(rows) == len(GALLERY):
        print("Leaving out the public systems: POMMEL_TEST_DATA names no folder with any.", file=sys.stderr)
    return [row for row in rows if any(fnmatch.fnmatch(row.name, pattern) for pattern in options.rows)]


def open_results(options: argparse.Namespace) -> Results:
    """What is not measured again stays in the output."""
    path = options.output / "results.json"
    if not path.exists():
        if options.pommel_only:
            raise UsageError(f"--pommel-only needs {path}")
        return Results(options.scale, machine.describe())
    try:
        results = Results.from_json(path.read_text(encoding="utf-8"))
    except (ValueError, KeyError, TypeError) as error:
        raise UsageError(f"{path} is not a result file: {error}") from None
    if results.scale != options.scale:
        raise UsageError(f"{path} has scale {results.scale:g}, not {options.scale:g}")
    results.machine = machine.describe()
    return results


def save(results: Results, folder: Path) -> None:
    write_whole(folder / "results.json", results.to_json())
    write_whole(folder / "results.md", markdown(results))
    write_whole(folder / "speedup.svg", chart(results))


def compare(options: argparse.Namespace, contest: Contest, results: Results, row: Row, ranks: int) -> None:
    known = results.find(row.name, ranks)
    sized = row.scaled(options.scale)
    if options.pommel_only:
        if known:
            results.put(contest.against(sized, known))
    elif not (known and options.resume):
        # The peers always get the auxiliary operators, so two rows on one system share their runs.
        twin = next((other for other in GALLERY if other.source() == row.source()), row)
        shared = results.find(twin.name, ranks) if twin is not row else None
        results.put(contest.against(sized, shared) if shared else contest.compare(
            sized, ranks, peers_of(sized), results.find(row.name, 1) if ranks > 1 else None))


def measure(options: argparse.Namespace, rows: list[Row], launcher: "Launcher", results: Results) -> bool:
    """Whether Pommel solved everything."""
    from .launch import TaskFailed
    from .sections import SECTIONS, Sections
    contest = Contest(launcher, options.repeats, 0.8 * machine.memory_bytes("MemAvailable"),
                      options.exhaustive)
    for row in rows:
        for ranks in options.ranks if COMPARISONS[row.public] in options.sections else []:
            compare(options, contest, results, row, ranks)
            save(results, options.output)
        launcher.remove_dumps()
    sound = all(one.pommel.solved for one in results.comparisons)
    for row in (row for row in rows if not row.public):
        for name, section in SECTIONS.items():
            done = options.resume and row.name in results.sections.get(name, {})
            if name not in options.sections or done or (section.rows and row.name not in section.rows):
                continue
            try:
                lines = section.measure(Sections(launcher, contest, results), row)
            except TaskFailed as error:
                lines, sound = [{"Failure": str(error)}], False
            results.sections.setdefault(name, {})[row.name] = lines
            save(results, options.output)
        launcher.remove_dumps()
    return sound


def main() -> int:
    options = parse()
    # So that the dumps are removed and the running solver ends.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Imported late, so that --help works before NumPy is installed.
    from .launch import Launcher, TaskFailed
    options.output = options.output or options.build / "benchmark" / f"scale-{options.scale:g}"
    try:
        rows = selected_rows(options)
        results = open_results(options)
        options.output.mkdir(parents=True, exist_ok=True)
        save(results, options.output)
        with tempfile.TemporaryDirectory(prefix="pommel-benchmark-") as scratch:
            sound = measure(options, rows, Launcher(options.build, Path(scratch), options.limit), results)
    except (UsageError, TaskFailed, OSError) as error:
        print(f"benchmark: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("benchmark: interrupted; --resume goes on from here", file=sys.stderr)
        return 130
    print(markdown(results).split("\n## Every peer")[0])
    print(f"Written to {options.output}", file=sys.stderr)
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
