"""The measurements of Pommel alone. Each function gives the lines of its table for one row."""
import statistics
from dataclasses import dataclass, replace
from typing import Callable

from .contest import LONG_SECONDS, Contest
from .contestant import pommel
from .corpus.catalogue import PROBLEMS
from .duel import cut_off_after
from .launch import Launcher, TaskFailed
from .results import TOLERANCE, Record, Results, Run, fastest, median_run, ratio
from .rows import GALLERY, Row
from .summaries import COSTS, costs_in_products, disguise_line
from .survey.draws import DISGUISE_NAMES, PLAIN
from .tables import pommel_facts
from .xml_paths import BELOS_WITH_AUTO, SOLVER_TYPE

QUICK = 0.2
GROWTH_SCALES = (0.4, 4)
PAIR_METHODS = ["RSS", "IGSI", "DPSS"]
HAND_PICKED: dict[str, list[str]] = {
    "stokes-arrow": ["RSS", "DPSS"], "stokes-chain": ["RSS", "GSS"], "oseen": ["RSS", "Augmented"],
    "maxwell": ["Gauge"], "maxwell-auxiliary": ["Gauge", "Augmented"]}


def iterations(run: Run) -> int | str:
    return run.iterations if run.solved else run.status


def seconds(run: Run) -> float | str:
    return run.seconds if run.solved else run.status


@dataclass
class Sections:
    launcher: Launcher
    contest: Contest
    results: Results

    def full(self, row: Row) -> Row:
        return row.scaled(self.results.scale)

    def quick(self, row: Row) -> Row:
        return row.scaled(min(self.results.scale, QUICK))

    def growth(self, row: Row) -> list[Record]:
        sizes = [self.full(row).scaled(share) for share in GROWTH_SCALES]
        samples: list[list[Run]] = [[], []]
        for _ in range(self.contest.repeats):
            for size, runs in zip(sizes, samples):
                if all(run.solved and run.seconds <= LONG_SECONDS for run in runs):
                    runs.append(self.launcher.run(pommel(False), size, 1))
        small, large = map(median_run, samples)
        lines: list[Record] = [
            {"Scale": f"{size.scale:g}", "Unknowns": self.launcher.unknowns(size, 1),
             "Iterations": iterations(run), "Time, s": seconds(run),
             "MB": run.megabytes if run.solved else None, **pommel_facts(run)}
            for size, run in zip(sizes, (small, large))]
        return [*lines, {"Scale": "ratio", "Unknowns": lines[1]["Unknowns"] / lines[0]["Unknowns"],
                         "Iterations": ratio(large, small, "iterations"), "Time, s": ratio(large, small),
                         "MB": ratio(large, small, "megabytes")}]

    def scaling(self, row: Row) -> list[Record]:
        full = self.full(row)
        tenth = full.scaled(0.1)
        # The three take turns, since a shared machine's speed drifts over minutes.
        cases = ((tenth, 1), (full, 1), (full, 2))
        rounds = [[self.launcher.run(pommel(row.auxiliary), *case) for case in cases]
                  for _ in range(2 * self.contest.repeats - 1)]
        small, one, two = (median_run(list(runs)) for runs in zip(*rounds))
        unknowns = self.launcher.unknowns(full, 1)
        return [{"Unknowns, full/tenth": unknowns / self.launcher.unknowns(tenth, 1),
                 "Time, full/tenth": ratio(one, small),
                 "User time, full/tenth": ratio(one, small, "cpu_seconds"),
                 "Memory, full/tenth": ratio(one, small, "megabytes"),
                 "Iterations, tenth": iterations(small), "Iterations, full": iterations(one),
                 "Speed-up on 2 ranks": ratio(one, two)}]

    def ranks(self, row: Row) -> list[Record]:
        runs = {ranks: self.launcher.run(pommel(row.auxiliary), self.full(row), ranks)
                for ranks in (1, 8, 16)}
        growth = [ratio(run, runs[1], "iterations") for run in runs.values()]
        return [{"Unknowns": self.launcher.unknowns(self.full(row), 1),
                 **{f"On {ranks}": iterations(run) for ranks, run in runs.items()},
                 "Most over one rank's": max(filter(None, growth)) if all(growth) else None}]

    def rebuild(self, row: Row) -> list[Record]:
        dump = self.launcher.dump_of_two_steps(self.full(row), 1)
        runs = [self.launcher.execute("worker", {"task": "rebuild"}, dump)
                for _ in range(self.contest.repeats)]
        first = statistics.median(run["setup_seconds"] for run in runs)
        again = statistics.median(run["rebuild_seconds"] for run in runs)
        return [{"Unknowns": dump.unknowns(), "Set-up, s": first, "Rebuild, s": again,
                 "Rebuild/set-up": again / first, "Iterations before": runs[0]["first_iterations"],
                 "Iterations after": runs[0]["next_iterations"]}]

    def structure(self, row: Row) -> list[Record]:
        dump, runs = self.launcher.dump(self.full(row), 1), []
        for _ in range(self.contest.repeats):
            runs.append(self.launcher.execute("worker", {**pommel(False).settings, "phases": True}, dump))
            if "phases" not in runs[-1]:
                raise TaskFailed("this build does not report its phases")
            if not dump.take_residual() <= TOLERANCE:
                raise TaskFailed("it did not converge")
        costs = [costs_in_products(run) for run in runs]
        return [{"Unknowns": dump.unknowns(), "Share factored": float(runs[-1]["factored_share"]),
                 "Product, ms": 1e3 * statistics.median(run["product_seconds"] for run in runs),
                 **{name: statistics.median(one[name] for one in costs) for name in COSTS}}]

    def disguises(self, row: Row) -> list[Record]:
        plain = self.launcher.run(pommel(False), self.full(row), 1)
        lines, limit = [disguise_line(PLAIN, plain, plain)], cut_off_after(plain, self.contest.exhaustive)
        for name in DISGUISE_NAMES:
            run = self.launcher.run(pommel(False), replace(self.full(row), disguise=name), 1, limit)
            lines.append(disguise_line(name, run, plain))
            self.launcher.remove_dumps()
        return lines

    def kernels(self, row: Row) -> list[Record]:
        # The byte counts are for rows that all differ, as they do in a varying wind.
        # In 2D the smoother of a million unknowns could stay in the last-level cache.
        large = self.full(row).scaled(1 if row.corpus else 4)
        dump = self.launcher.dump(large, 1, by_field=row.corpus)
        kernels = self.launcher.execute("worker", {"task": "kernels"}, dump)["kernels"]
        rates = [kernel["bytes"] / kernel["seconds"] / 1e9 for kernel in kernels]
        return [{"Unknowns": dump.unknowns(), "Kernel": kernel["name"], "MB moved": kernel["bytes"] / 1e6,
                 "GB/s": rate, "Share of triad": rate / rates[0]} for kernel, rate in zip(kernels, rates)]

    def products(self, row: Row) -> list[Record]:
        dump = self.launcher.dump(self.quick(row), 1)
        return [{"Unknowns": dump.unknowns(), "Product": one["name"], "Tpetra, s": one["tpetra_seconds"],
                 "Pommel, s": one["pommel_seconds"],
                 "Speed-up": one["tpetra_seconds"] / one["pommel_seconds"]}
                for one in self.launcher.execute("worker", {"task": "products"}, dump)["products"]]

    def muelu(self, row: Row) -> list[Record]:
        row = self.quick(row)
        plain: Record = {"Inverse Type": "MueLu"}
        own, theirs = (self.contest.repeated(contestant, row, 1)
                       for contestant in (pommel(False), pommel(False, "MueLu", **plain)))
        return [{"Unknowns": self.launcher.unknowns(row, 1), "Multigrid": name, "Iterations": iterations(run),
                 "Time, s": seconds(run), "Time over Pommel's": ratio(run, own),
                 "Memory over Pommel's": ratio(run, own, "megabytes")}
                for name, run in (("Pommel", own), ("MueLu", theirs))]

    def xml(self, row: Row) -> list[Record]:
        row = self.full(row)
        # They take turns, since a shared machine's speed drifts over minutes.
        paths = (pommel(False), SOLVER_TYPE, BELOS_WITH_AUTO)
        rounds = [[self.launcher.run(path, row, 1) for path in paths]
                  for _ in range(2 * self.contest.repeats - 1)]
        solver, own, belos = (median_run(list(runs)) for runs in zip(*rounds))
        return [{"Unknowns": self.launcher.unknowns(row, 1), "Solver, s": seconds(solver),
                 "Solver type, s": seconds(own), "Belos with Auto, s": seconds(belos),
                 "Solver type over Solver": ratio(own, solver), "Belos over Solver": ratio(belos, solver),
                 "Iterations": " / ".join(str(iterations(run)) for run in (solver, own, belos))}]

    def auto(self, row: Row) -> list[Record]:
        row = self.quick(row)
        picks = [pommel(row.auxiliary, name.lower(), Type="Pommel " + name, Inner="Multigrid")
                 for name in HAND_PICKED.get(row.name, PAIR_METHODS)]
        picks.append(pommel(row.auxiliary, "ss exact", Type="Pommel SS", Inner="Exact"))
        first = self.launcher.run(pommel(row.auxiliary), row, 1)
        # Only a method that beats Auto matters, so the others are cut off.
        limit = 1.5 * first.seconds if first.solved else self.launcher.limit
        trials = [self.launcher.run(pick, row, 1, limit) for pick in picks]
        best = fastest(trials)
        ours = [first]
        if best:
            theirs = [best]
            while self.contest.wants_more(theirs, row):
                ours.append(self.launcher.run(pommel(row.auxiliary), row, 1))
                theirs.append(self.launcher.run(picks[trials.index(best)], row, 1))
            best = median_run(theirs)
        auto = median_run(ours)
        return [{"Unknowns": self.launcher.unknowns(row, 1), "Auto, s": seconds(auto),
                 "Best method": best.name if best else f"none within {limit:.2f} s",
                 "Its time, s": seconds(best) if best else None, "Auto over best": ratio(auto, best),
                 "Tried": ", ".join(pick.name for pick in picks)}]


@dataclass(frozen=True)
class Section:
    measure: Callable[[Sections, Row], list[Record]]
    # The rows that it covers.
    rows: tuple[str, ...] = tuple(row.name for row in GALLERY)


STOKES = ("stokes-2d", "stokes-3d", "stokes-2d-q2q1")
SECTIONS = {
    "growth": Section(Sections.growth, ("stokes_sphere_stress", "rubber_beam", "biot", "magnetostatics")),
    "scaling": Section(Sections.scaling),
    "ranks": Section(Sections.ranks),
    "rebuild": Section(Sections.rebuild, tuple(name for name, entry in PROBLEMS.items() if entry.stepped)),
    "structure": Section(Sections.structure, tuple(PROBLEMS)),
    "disguises": Section(Sections.disguises, tuple(PROBLEMS)),
    "kernels": Section(Sections.kernels, (*PROBLEMS, "oseen")),
    "products": Section(Sections.products, STOKES),
    "muelu": Section(Sections.muelu, STOKES[:2]),
    # Auto gauges Maxwell's equations, and runs multigrid on all other rows.
    "xml": Section(Sections.xml, tuple(row.name for row in GALLERY if row.problem != "maxwell")),
    "auto": Section(Sections.auto),
}
