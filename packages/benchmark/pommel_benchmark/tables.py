"""The results as Markdown."""
from .results import SKIPPED, SLOWER, Comparison, Record, Results, Run, mean_speedup, ratio
from .rows import GALLERY
from .summaries import SUMMARIES
from .survey.shares import kept_pace, verdict

COMPARISONS = {"corpus": "Finite element corpus", "gallery": "Model problems", "public": "Public systems",
               "examples": "Examples"}
# These rows repeat the system of another, with more help for Pommel. A mean counts each system once.
UNCOUNTED = {row.name for row in GALLERY if row.auxiliary}
TITLES = {
    "growth": "Growth with the size of the corpus's problems",
    "scaling": "Scaling with size and ranks",
    "ranks": "Iterations on 1, 8 and 16 ranks",
    "rebuild": "Rebuilding for the next Newton or time step",
    "loops": "Whole Newton and time loops, on one rank",
    "structure": "The phases of a solve, in products with K",
    "disguises": "The corpus as other applications would hand it over",
    "kernels": "Memory bandwidth of the kernels, on one core",
    "products": "Sparse matrix products",
    "muelu": "Pommel Auto with its own multigrid and with MueLu",
    "xml": "The two XML paths against Pommel::Solver",
    "auto": "Pommel Auto against hand-picked methods",
}


def cell(value: object) -> str:
    if value is None:
        return "–"
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"
    if isinstance(value, int):
        return f"{value:,}"
    return " ".join(str(value).split()).replace("|", "\\|").replace("<", "&lt;")


def table(lines: list[Record]) -> str:
    headings = list(dict.fromkeys(key for line in lines for key in line))
    rows = [headings, ["---"] * len(headings), *([cell(line.get(key)) for key in headings] for line in lines)]
    return "\n".join("| " + " | ".join(row) + " |" for row in rows)


def outcome(run: Run) -> str:
    if run.solved:
        return f"{cell(run.seconds)} s"
    words = f"{run.status} {cell(run.seconds)} s" if run.status == SLOWER else run.status
    return f"{words} ({run.note})" if run.note else words


def pommel_facts(run: Run) -> Record:
    share = {} if run.factored_share is None else {"Share factored": float(run.factored_share)}
    return {"Method": run.method, **share} if run.solved else {}


def variant_cell(run: Run) -> str:
    return outcome(run) + (f", {run.iterations} iterations, {cell(run.megabytes)} MB" if run.solved else "")


def comparison_line(one: Comparison) -> Record:
    ours, best = one.pommel, one.best

    def both(key: str) -> str:
        return " / ".join(cell(getattr(run, key) if run and run.solved else None) for run in (ours, best))

    return {"Problem": one.row, "Unknowns": one.unknowns, "Pommel": outcome(ours),
            "Best peer": best.name if best else "none", "Its time": outcome(best) if best else None,
            "Speed-up": one.speedup, "Iterations": both("iterations"), "MB": both("megabytes"),
            "Memory ratio": ratio(ours, best, "megabytes"),
            "Runs": f"{len(ours.samples) or int(ours.failed)} / {len(best.samples) or 1 if best else 0}",
            **pommel_facts(ours), **{run.name: variant_cell(run) for run in one.variants}}


def comparison_tables(comparisons: list[Comparison], title: str) -> list[str]:
    parts = []
    for ranks in sorted({one.ranks for one in comparisons}):
        group = [one for one in comparisons if one.ranks == ranks]
        lost = ", ".join(one.row for one in group if one.lost) or "none"
        mean = cell(mean_speedup([one for one in group if one.row not in UNCOUNTED]))
        without = "".join(f", without {one.row}" for one in group if one.row in UNCOUNTED)
        parts += [f"## {title}, {ranks} rank{'s' if ranks > 1 else ''}",
                  table([comparison_line(one) for one in group]),
                  f"Geometric mean of the speed-up{without}: {mean}. Rows that Pommel loses: {lost}."]
    return parts


def survey_line(one: Comparison) -> Record:
    ours, mumps = one.pommel, one.peers[-1]
    user_times = " / ".join(cell(run.cpu_seconds if run.solved else None) for run in (ours, mumps))
    return {"Draw": one.row, "Unknowns": one.unknowns, "Pommel": outcome(ours),
            "Steps": ours.iterations if ours.solved else None, "Method": None, "Share factored": None,
            **pommel_facts(ours), "MUMPS": outcome(mumps), "Over MUMPS": ratio(ours, mumps),
            "User time, s": user_times, "Description": one.facts["description"]}


def survey_tables(comparisons: list[Comparison]) -> list[str]:
    parts = []
    for seed in sorted({one.facts["seed"] for one in comparisons}):
        group = sorted((one for one in comparisons if one.facts["seed"] == seed), key=lambda one: one.row)
        unsolved = ", ".join(one.row for one in group if not one.best) or "none"
        parts += [f"## Survey, seed {seed}", table([survey_line(one) for one in group])]
        parts.append(f"Draws that MUMPS did not solve: {unsolved}.")
        if measured := [one for one in group if one.pommel.status != SKIPPED]:
            paced = sum(kept_pace(one, "cpu_seconds") for one in measured)
            parts.append(f"{verdict(measured)} By user time, the last count would be {paced}.")
    return parts


def markdown(results: Results) -> str:
    parts = ["# Benchmark results", "\n".join(f"- {key}: {value}" for key, value in results.machine.items()),
             "Times are medians of set-up plus solve, from the assembled matrix to a true relative residual "
             "of 1e-8. Memory is the peak summed over the ranks, with the matrix. "
             "Pairs are Pommel's / the peer's.",
             "Unless its build says otherwise above, Pommel is compiled for the native processor. "
             "The peers are Debian's binaries, which are not."]
    for section, title in COMPARISONS.items():
        parts += comparison_tables([one for one in results.comparisons if one.section == section], title)
    parts += survey_tables([one for one in results.comparisons if one.section == "survey"])
    for name, cases in results.sections.items():
        lines = [{"Problem": row, **line} for row in cases for line in cases[row]]
        parts += [f"## {TITLES[name]}", table(lines)]
        if name in SUMMARIES:
            parts.append(SUMMARIES[name](lines))
    if results.comparisons:
        parts += ["## Every peer", table([
            {"Problem": one.row, "Ranks": one.ranks, "Peer": run.name, "Outcome": outcome(run),
             "Iterations": run.iterations if run.solved else None}
            for one in results.comparisons for run in one.peers])]
    return "\n\n".join(parts) + "\n"
