"""The section `loops`: Pommel as the solver type with no other key, against peers that reuse."""
import math
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from ..contestant import AUTO, Contestant
from ..corpus.catalogue import folder_of
from ..dump import Dump
from ..launch import Launcher, TaskFailed
from ..petsc_settings import AMD, ORDERINGS, SCOTCH, boomer, factorisation, field_split, petsc
from ..results import TOLERANCE, Record
from .catalogue import LOOPS

POMMEL = Contestant(AUTO, "worker", {"task": "loop", "stratimikos": {"Linear Solver Type": "Pommel"}})
# A peer is stopped once it has taken this many times as long as the best one so far.
PATIENCE = 1.5
# One solve may take this many steps. It bounds the time that a hopeless peer takes to be stopped.
MOST_STEPS = 400


def peers(dimension: int, symmetric: bool) -> list[Contestant]:
    ordering = AMD if dimension == 2 else SCOTCH
    multigrid = boomer(strong_threshold=0.25 if dimension == 2 else 0.5)
    found = [petsc(f"kept MUMPS factors, {ORDERINGS[ordering]}", "", factorisation(symmetric, ordering)),
             petsc("lagged ILU(0)", "", {"pc_type": "ilu", "pc_factor_shift_type": "nonzero"}),
             field_split("lagged selfp, hypre", "", multigrid, multigrid,
                         {"pc_fieldsplit_schur_precondition": "selfp"})]
    options = {one.name: {**one.settings["options"], "ksp_max_it": MOST_STEPS} for one in found}
    return [Contestant(name, "petsc_loop", {"options": own}) for name, own in options.items()]


class Sequence:
    """A loop's systems as a dump on one rank, in their own numbering."""

    def __init__(self, source: Path, dump: Dump) -> None:
        self.dump = dump
        with np.load(source / "pattern.npz") as pattern:
            self.starts, self.columns, fields = pattern["indptr"], pattern["indices"], pattern["field"]
            self.warm = bool(pattern["warm"])
        self.size = len(fields)
        files = sorted(source.glob("[0-9]*.npz"))
        self.steps = len(files)
        for step, file in enumerate(files):
            with np.load(file) as system:
                system["values"].tofile(dump.path(f"values.{step}", 0))
                system["b"].tofile(dump.path(f"b.{step}", 0))
        last = self.matrix(self.steps - 1)
        self.symmetric = bool(abs(last - last.T).max() <= 1e-12 * abs(last).max())
        # The field split takes the field with the weakest diagonal for the constraint.
        diagonal = abs(last.diagonal())
        constraint = min(set(fields), key=lambda field: float(np.median(diagonal[fields == field])))
        for name, integers in (("K.starts", self.starts), ("K.columns", self.columns),
                               ("K.width", [self.size]), ("labels", fields), ("constraint", [constraint])):
            np.asarray(integers, np.int32).tofile(dump.path(name, 0))

    def matrix(self, step: int) -> Any:
        values = self.dump.reals(f"values.{step}", 0)
        return csr_matrix((values, self.columns, self.starts), (self.size, self.size))

    def take_residual(self, step: int) -> float:
        """Also removes x, so that no later run is credited with it."""
        b, x = (self.dump.reals(f"{name}.{step}", 0) for name in "bx")
        self.dump.path(f"x.{step}", 0).unlink()
        return float(np.linalg.norm(b - self.matrix(step) @ x) / np.linalg.norm(b))

    def run(self, launcher: Launcher, contestant: Contestant, budget: float) -> Record:
        """Has "Seconds" only if every system was solved."""
        task = {**contestant.settings, "steps": self.steps, "warm": self.warm, "budget": budget}
        try:
            steps = launcher.execute(contestant.program, task, self.dump)["steps"]
        except TaskFailed as error:
            return {"Solver": contestant.name, "Outcome": str(error)}
        residuals = [self.take_residual(step) for step in range(len(steps))]
        line: Record = {"Solver": contestant.name, "Systems": len(steps), "Unknowns": self.size}
        if not all(residual <= TOLERANCE for residual in residuals):
            return {**line, "Outcome": f"residual {np.max(residuals):.1e}"}
        if len(steps) < self.steps:
            return {**line, "Outcome": f"stopped after {budget:.1f} s"}
        return {**line, "Outcome": "solved", "Seconds": sum(step["seconds"] for step in steps),
                "Of which set-up": sum(step["setup_seconds"] for step in steps),
                "Iterations": sum(step["iterations"] for step in steps)}


def measure_loop(launcher: Launcher, name: str, scale: float) -> list[Record]:
    """A line for Pommel, and one for each peer."""
    source = folder_of(launcher.corpus, name, scale)
    command = [sys.executable, "-m", "pommel_benchmark.loops", str(launcher.corpus), name,
               "--scale", f"{scale:g}"]
    if not source.exists() and subprocess.run(command, stdin=subprocess.DEVNULL).returncode != 0:
        raise TaskFailed(f"cannot generate {name}")
    dump = Dump(launcher.scratch / name, 1)
    dump.folder.mkdir()
    sequence = Sequence(source, dump)
    lines, best = [sequence.run(launcher, POMMEL, launcher.limit)], math.inf
    for peer in peers(LOOPS[name].dimension, sequence.symmetric):
        lines.append(sequence.run(launcher, peer, min(launcher.limit, PATIENCE * best)))
        best = min(best, lines[-1].get("Seconds", math.inf))
    if "Seconds" in lines[0] and best < math.inf:
        lines[0]["Speed-up"] = best / lines[0]["Seconds"]
    shutil.rmtree(dump.folder)
    return lines
