"""The results as Markdown."""
from .results import SLOWER, Comparison, Record, Results, Run, mean_speedup, ratio

TITLES = {
    "scaling": "Scaling with size and ranks",
    "ranks": "Iterations on 1, 8 and 16 ranks",
    "rebuild": "Rebuilding with new values",
    "kernels": "Memory bandwidth of the kernels, on one core",
    "products": "Sparse matrix products",
    "muelu": "Pommel Auto with its own multigrid and with MueLu",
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


def comparison_line(one: Comparison) -> Record:
    ours, best = one.pommel, one.best

    def both(key: str) -> str:
        return " / ".join(cell(getattr(run, key) if run and run.solved else None) for run in (ours, best))

    return {"Problem": one.row, "Unknowns": one.unknowns, "Pommel": outcome(ours),
            "Best peer": best.name if best else "none", "Its time": outcome(best) if best else None,
            "Speed-up": one.speedup, "Iterations": both("iterations"), "MB": both("megabytes"),
            "Memory ratio": ratio(ours, best, "megabytes"),
            "Runs": f"{len(ours.samples) or 1} / {len(best.samples) or 1 if best else 0}"}


def comparison_tables(comparisons: list[Comparison], title: str) -> list[str]:
    parts = []
    for ranks in sorted({one.ranks for one in comparisons}):
        group = [one for one in comparisons if one.ranks == ranks]
        lost = ", ".join(one.row for one in group if one.lost) or "none"
        mean = cell(mean_speedup(group))
        parts += [f"## {title}, {ranks} rank{'s' if ranks > 1 else ''}",
                  table([comparison_line(one) for one in group]),
                  f"Geometric mean of the speed-up: {mean}. Rows that Pommel loses: {lost}."]
    return parts


def markdown(results: Results) -> str:
    parts = ["# Benchmark results", "\n".join(f"- {key}: {value}" for key, value in results.machine.items()),
             "Times are medians of set-up plus solve, from the assembled matrix to a true relative residual "
             "of 1e-8. Memory is the peak summed over the ranks, with the matrix. "
             "Pairs are Pommel's / the peer's."]
    parts += comparison_tables([one for one in results.comparisons if not one.public], "Model problems")
    parts += comparison_tables([one for one in results.comparisons if one.public], "Public systems")
    for name, cases in results.sections.items():
        lines = [{"Problem": row, **line} for row in cases for line in cases[row]]
        parts += [f"## {TITLES[name]}", table(lines)]
    if results.comparisons:
        parts += ["## Every peer", table([
            {"Problem": one.row, "Ranks": one.ranks, "Peer": run.name, "Outcome": outcome(run),
             "Iterations": run.iterations if run.solved else None}
            for one in results.comparisons for run in one.peers])]
    return "\n\n".join(parts) + "\n"
