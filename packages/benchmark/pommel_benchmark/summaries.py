"""The lines of the sections that have a conclusion, and the sentence that draws it."""
import statistics
from typing import Callable

from .results import Record, Run
from .survey.draws import PLAIN

STEP_FACTOR, SPARE_STEPS = 1.3, 3
# A share of factored unknowns that is larger by this much is more than a larger coarse grid.
NEWLY_FACTORED = 0.2
FINDING_PHASES = ("structure", "diagnosis")
COSTS = ("Structure", "Diagnosis", "Both", "Other set-up", "Iteration", "Set-up", "Whole solve")


def disguise_line(disguise: str, run: Run, plain: Run) -> Record:
    line = {"Disguise": disguise, "Steps": run.iterations if run.solved else run.status,
            "Time, s": run.seconds if run.solved else None, "Method": run.method if run.solved else run.note,
            "Share factored": float(run.factored_share or 0) if run.solved else None}
    if disguise == PLAIN:
        return line
    factored = (run.factored_share or 0) > (plain.factored_share or 0) + NEWLY_FACTORED
    met = (run.solved and plain.solved and not factored
           and run.iterations <= STEP_FACTOR * plain.iterations + SPARE_STEPS)
    return {**line, "Newly factored": "yes" if factored else "no", "Goal": "met" if met else "missed"}


def disguises_summary(lines: list[Record]) -> str:
    goals = [line["Goal"] for line in lines if "Goal" in line]
    return (f"{goals.count('met')} of {len(goals)} disguised systems take at most {STEP_FACTOR} times the "
            f"plain steps plus {SPARE_STEPS}, and are not newly factored.")


def costs_in_products(measured: Record) -> dict[str, float]:
    """From the result of a solve with "phases"."""
    found = [sum(phase["seconds"] for phase in measured["phases"] if phase["name"] == name)
             for name in FINDING_PHASES]
    setup, solve = measured["setup_seconds"], measured["solve_seconds"]
    seconds = (*found, sum(found), setup - sum(found), solve, setup, setup + solve)
    return {name: cost / measured["product_seconds"] for name, cost in zip(COSTS, seconds)}


def structure_summary(lines: list[Record]) -> str:
    iterated = [line for line in lines if line.get("Share factored", 0) < NEWLY_FACTORED]
    costs = {name: [line[name] for line in iterated if line.get(name, 0) > 0] for name in COSTS}
    means = [f"{name.lower()} {statistics.geometric_mean(each):.1f}" for name, each in costs.items() if each]
    return f"Geometric means of the multigrid rows, in products with K: {', '.join(means) or 'none'}."


SUMMARIES: dict[str, Callable[[list[Record]], str]] = {
    "structure": structure_summary, "disguises": disguises_summary}
