"""Compares Pommel Auto with tuned PETSc, MUMPS and Teko, and measures its scaling and its kernels.

Writes results.json, results.md and the charts after each row."""
import argparse
import fnmatch
import os
import signal
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from . import duel, machine
from .arguments import count, counts, positive, seed, words
from .chart import chart
from .contest import Contest
from .contestant import AUTO, variant
from .loops.catalogue import LOOPS
from .peers import peers_of
from .plain_peers import example_peers, mumps_attempts
from .results import SKIPPED, Comparison, Record, Results, Run, write_whole
from .rows import CORPUS, GALLERY, Row, public_rows, survey_rows
from .summaries import disguises_summary
from .survey.draws import DRAWS, Draw, draws
from .survey.shares import shares, verdict
from .tables import COMPARISONS, TITLES, markdown

if TYPE_CHECKING:
    from .launch import Launcher

# These run only if they are named.
ON_REQUEST = ["survey", "disguises", "examples", "loops"]
USUAL_SECTIONS = [name for name in (*COMPARISONS, *TITLES) if name not in ON_REQUEST]
SECTION_NAMES = USUAL_SECTIONS + ON_REQUEST
CHECKOUT = Path(__file__).resolve().parents[3]
CHARTS = {"corpus": "speedup.svg", "gallery": "speedup-gallery.svg"}


class UsageError(Exception):
    pass


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("--build", type=Path, default=os.environ.get("POMMEL_BUILD") or CHECKOUT / "build", metavar="DIR",
        help="a build with the target pommel_benchmark, taken as it is; default: POMMEL_BUILD, "
             "or else build, which is brought up to date")
    add("--corpus", type=Path, default=os.environ.get("POMMEL_CORPUS") or None, metavar="DIR",
        help="where generated systems are kept; default: POMMEL_CORPUS, or else corpus in the build")
    add("--output", type=Path, metavar="DIR", help="default: benchmark/scale-SHARE in the build")
    add("--scale", type=positive, default=1.0, metavar="SHARE",
        help="of the unknowns; 1 gives 130,000 to 400,000 in the corpus, and a million in the gallery")
    add("--quick", dest="scale", action="store_const", const=0.2, help="the same as --scale 0.2")
    add("--sections", type=words, default=USUAL_SECTIONS, metavar="A,B",
        help=f"default: all of {', '.join(USUAL_SECTIONS)}. public needs POMMEL_TEST_DATA. "
             f"Only if named: {', '.join(ON_REQUEST)}")
    add("--rows", type=words, default=["*"], metavar="A,B",
        help="names or shell patterns, of draws, examples, loops and public systems, or of "
             + ", ".join(row.name for row in CORPUS + GALLERY))
    add("--seed", type=seed, default=1, metavar="N", help="of the survey; default 1")
    add("--draws", type=count, default=DRAWS, metavar="COUNT",
        help=f"the survey takes the seed's first COUNT draws; default {DRAWS}")
    add("--examples", type=Path, metavar="DIR",
        help="for the section examples: a folder whose subfolders have K.npz, b.npy or b.txt, and extra.npz")
    add("--ranks", type=counts, default=[1, 2], metavar="M,N", help="for the comparisons; default 1,2")
    add("--repeats", type=count, default=3, metavar="N",
        help="default 3; a run of over 15 s, or 4 s in the corpus, is not repeated")
    add("--limit", type=positive, default=180.0, metavar="SECONDS",
        help="the most for any one run; default 180")
    add("--exhaustive", action="store_true",
        help="run every peer to its end, and never cut Pommel off early")
    add("--variant", dest="variants", type=variant, action="append", default=[], metavar="KEY=VALUE;...",
        help="also time Pommel on the corpus with these parameters, in a column of its own; may be repeated")
    mode = parser.add_mutually_exclusive_group().add_argument
    mode("--resume", action="store_true", help="measure only what the output lacks")
    mode("--pommel-only", action="store_true", help="measure Pommel again, against the peers in the output")
    mode("--peers-only", action="store_true", help="measure the peers, and leave Pommel as the output has it")
    return parser.parse_args()


def user_rows(options: argparse.Namespace, taken: list[Row]) -> list[Row]:
    from .examples import example_rows
    if ("examples" in options.sections) != bool(options.examples):
        raise UsageError("--sections examples and --examples DIR need each other")
    rows = example_rows(options.examples.resolve()) if options.examples else []
    for name in {row.name for row in rows} & {row.name for row in taken}:
        raise UsageError(f"the example {name} has the name of one of the benchmark's own rows")
    return rows


def selected_rows(options: argparse.Namespace) -> list[Row]:
    for section in options.sections:
        if section not in SECTION_NAMES:
            raise UsageError(f"no section {section}; there are {', '.join(SECTION_NAMES)}")
    data = os.environ.get("POMMEL_TEST_DATA")
    rows = CORPUS + GALLERY + (public_rows(Path(data).resolve()) if data else [])
    if "survey" in options.sections:
        rows += survey_rows(draws(options.seed, options.draws))
    rows += user_rows(options, rows)
    names = [row.name for row in rows] + (list(LOOPS) if "loops" in options.sections else [])
    for pattern in options.rows:
        if not fnmatch.filter(names, pattern):
            raise UsageError(f"no row matches {pattern}; there are {', '.join(names)}")
    if "public" in options.sections and not any(row.public for row in rows):
        print("Leaving out the public systems: POMMEL_TEST_DATA names no folder with any.", file=sys.stderr)
    return [row for row in rows if any(fnmatch.fnmatch(row.name, pattern) for pattern in options.rows)]


def open_results(options: argparse.Namespace) -> Results:
    """What is not measured again stays in the output."""
    path = options.output / "results.json"
    if not path.exists():
        if options.pommel_only:
            raise UsageError(f"--pommel-only needs {path}")
        return Results(options.scale, machine.describe(options.build))
    try:
        results = Results.from_json(path.read_text(encoding="utf-8"))
    except (ValueError, KeyError, TypeError) as error:
        raise UsageError(f"{path} is not a result file: {error}") from None
    if results.scale != options.scale:
        raise UsageError(f"{path} has scale {results.scale:g}, not {options.scale:g}")
    results.machine = machine.describe(options.build)
    return results


def save(results: Results, folder: Path) -> None:
    write_whole(folder / "results.json", results.to_json())
    write_whole(folder / "results.md", markdown(results))
    for section, name in CHARTS.items():
        if any(one.section == section for one in results.comparisons):
            write_whole(folder / name, chart(results, section))


def measure_peers(options: argparse.Namespace, contest: Contest, launcher: "Launcher", results: Results,
                  row: Row, ranks: int) -> Comparison:
    """And Pommel in turn with them, unless the options ask for the peers alone."""
    sized = row.scaled(options.scale)
    # The peers always get the auxiliary operators, so two rows on one system share their runs.
    twin = next((other for other in GALLERY if other.source() == row.source()), row)
    shared = results.find(twin.name, ranks) if twin is not row else None
    if not shared:
        earlier = results.find(row.name, 1) if ranks > 1 else None
        peers = example_peers(row, launcher.traits(row)) if row.section == "examples" else peers_of(sized)
        return contest.compare(sized, ranks, peers, earlier, not options.peers_only)
    if options.peers_only:
        return replace(shared, row=row.name, pommel=Run(AUTO, SKIPPED))
    return contest.against(sized, shared)


def compare(options: argparse.Namespace, contest: Contest, launcher: "Launcher", results: Results, row: Row,
            ranks: int) -> None:
    known = results.find(row.name, ranks)
    sized = row.scaled(options.scale)
    variants = options.variants if row.corpus and not options.peers_only else []
    if known and options.resume:
        result = contest.against(sized, known) if known.pommel.status == SKIPPED else known
        variants = [one for one in variants if all(one.name != run.name for run in known.variants)]
    elif options.pommel_only:
        if not known:
            print(f"Leaving out {row.name} on {ranks}: the output has no peers for it.", file=sys.stderr)
            return
        result = contest.against(sized, known)
    else:
        result = measure_peers(options, contest, launcher, results, row, ranks)
        if known:
            result = replace(result, variants=known.variants,
                             pommel=known.pommel if options.peers_only else result.pommel)
    results.put(contest.with_variants(sized, result, variants))


def survey(options: argparse.Namespace, launcher: "Launcher", results: Results, row: Row, draw: Draw) -> None:
    known, sized = results.find(row.name, 1), row.scaled(options.scale)
    if options.pommel_only and not known:
        print(f"Leaving out {row.name}: the output has no run of MUMPS for it.", file=sys.stderr)
        return
    if not (known and (options.resume or options.pommel_only)):
        facts = {"seed": draw.seed, "dimension": draw.dimension, "description": draw.description}
        fresh = duel.reference(launcher, sized, mumps_attempts(launcher.traits(sized)))
        known = replace(fresh, facts=facts, pommel=known.pommel if known else fresh.pommel)
    if not (options.peers_only or (options.resume and known.pommel.status != SKIPPED)):
        known = duel.challenged(launcher, sized, known, options.exhaustive)
    results.put(known)


def conclude(options: argparse.Namespace, rows: list[Row], results: Results) -> bool:
    """Prints how the selected rows did against the goals of their sections. Whether they met all."""
    cases = results.sections.get("disguises", {}) if "disguises" in options.sections else {}
    lines: list[Record] = [line for row in rows for line in cases.get(row.name, [])]
    if lines:
        print(disguises_summary(lines))
    found = (results.find(row.name, 1) for row in rows if row.draw)
    drawn = [one for one in found if one and one.pommel.status != SKIPPED]
    if drawn:
        print(verdict(drawn))
    return all(line.get("Goal") != "missed" for line in lines) and all(share.met for share in shares(drawn))


def measure_loops(options: argparse.Namespace, launcher: "Launcher", results: Results) -> bool:
    """Whether Pommel solved every system."""
    from .loops.section import measure_loop
    known = results.sections.setdefault("loops", {})
    names = [name for name in LOOPS if any(fnmatch.fnmatch(name, pattern) for pattern in options.rows)]
    for name in names:
        if not (options.resume and name in known):
            known[name] = measure_loop(launcher, name, options.scale)
            save(results, options.output)
    return all("Seconds" in known[name][0] for name in names)


def measure(options: argparse.Namespace, rows: list[Row], launcher: "Launcher", results: Results) -> bool:
    """Whether Pommel solved everything."""
    from .launch import TaskFailed
    from .sections import SECTIONS, Sections
    contest = Contest(launcher, options.repeats, 0.8 * machine.memory_bytes("MemAvailable"),
                      options.exhaustive)
    for row in rows:
        if row.draw:
            survey(options, launcher, results, row, row.draw)
            save(results, options.output)
        for ranks in options.ranks if row.section in options.sections and not row.draw else []:
            compare(options, contest, launcher, results, row, ranks)
            save(results, options.output)
        launcher.remove_dumps()
    sound = not any(one.pommel.failed for one in results.comparisons if one.section != "survey")
    for row in (row for row in rows if not (row.public or options.peers_only)):
        for name, section in SECTIONS.items():
            done = options.resume and row.name in results.sections.get(name, {})
            if name not in options.sections or done or row.name not in section.rows:
                continue
            try:
                lines = section.measure(Sections(launcher, contest, results), row)
            except TaskFailed as error:
                lines, sound = [{"Failure": str(error)}], False
            results.sections.setdefault(name, {})[row.name] = lines
            save(results, options.output)
        launcher.remove_dumps()
    if "loops" in options.sections and not options.peers_only:
        sound = measure_loops(options, launcher, results) and sound
    return sound


def main() -> int:
    options = parse()
    # So that the dumps are removed and the running solver ends.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Imported late, so that --help works before NumPy is installed.
    from .examples import BadExample
    from .launch import Launcher, TaskFailed
    options.output = options.output or options.build / "benchmark" / f"scale-{options.scale:g}"
    try:
        rows = selected_rows(options)
        if not (options.peers_only or (options.build / "bin" / "pommel_benchmark_worker").exists()):
            raise UsageError(f"{options.build} lacks the target pommel_benchmark")
        results = open_results(options)
        options.output.mkdir(parents=True, exist_ok=True)
        save(results, options.output)
        with tempfile.TemporaryDirectory(prefix="pommel-benchmark-") as scratch:
            corpus = options.corpus or options.build / "corpus"
            launcher = Launcher(options.build, corpus, Path(scratch), options.limit)
            sound = measure(options, rows, launcher, results)
    except (UsageError, BadExample, TaskFailed, OSError) as error:
        print(f"benchmark: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("benchmark: interrupted; --resume goes on from here", file=sys.stderr)
        return 130
    print(markdown(results).split("\n## Every peer")[0], flush=True)
    print(f"Written to {options.output}", file=sys.stderr)
    met = options.peers_only or conclude(options, rows, results)
    return 0 if sound and met else 1


if __name__ == "__main__":
    sys.exit(main())
