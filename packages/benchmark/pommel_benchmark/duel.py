"""A draw of the survey: one run of MUMPS, and one of Pommel."""
import math
from dataclasses import replace

from .contest import Runner
from .contestant import AUTO, Contestant, pommel
from .results import SKIPPED, Comparison, Run
from .rows import Row

# Pommel is cut off at this multiple of MUMPS's time, but not before LEAST_LIMIT seconds.
PATIENCE = 10
LEAST_LIMIT = 20.0


def reference(runner: Runner, row: Row, attempts: list[Contestant]) -> Comparison:
    """Tries the settings of MUMPS until one solves the system. Only that run's time counts."""
    runs: list[Run] = []
    for attempt in attempts:
        runs.append(runner.run(attempt, row, 1))
        if runs[-1].solved:
            break
    return Comparison(row.name, 1, runner.unknowns(row, 1), row.section, Run(AUTO, SKIPPED), runs,
                      {attempt.name: attempt.settings for attempt in attempts[:len(runs)]})


def cut_off_after(run: Run | None, exhaustive: bool) -> float:
    return max(PATIENCE * run.seconds, LEAST_LIMIT) if run and run.solved and not exhaustive else math.inf


def challenged(runner: Runner, row: Row, known: Comparison, exhaustive: bool) -> Comparison:
    return replace(known, pommel=runner.run(pommel(False), row, 1, cut_off_after(known.best, exhaustive)))
