"""A PETSc peer on a sequence of systems, on one rank. It reuses as an expert would."""
import json
import sys
import time
from pathlib import Path

import numpy as np
from petsc4py import PETSc

from .dump import Dump
from .results import TOLERANCE, Record

# A kept preconditioner gets the steps that a new set-up would pay for, and at least these.
FEWEST_STEPS = 5


class LoopPeer:
    """Keeps its preconditioner until the extra steps have cost one set-up."""

    def __init__(self, dump: Dump, split: bool) -> None:
        self.starts, self.columns = dump.integers("K.starts", 0), dump.integers("K.columns", 0)
        size = len(self.starts) - 1
        rows = (self.starts, self.columns, dump.reals("values.0", 0))
        self.k = PETSc.Mat().createAIJ((size, size), csr=rows)
        self.x, self.b = self.k.createVecs()
        self.ksp = PETSc.KSP().create()
        self.ksp.setOperators(self.k)
        self.ksp.setFromOptions()
        self.ksp.setInitialGuessNonzero(True)
        self.most_steps = self.ksp.max_it
        if split:
            fields = dump.integers("labels", 0)
            last = fields == dump.integers("constraint", 0)[0]
            self.ksp.getPC().setFieldSplitIS(*(
                (name, PETSc.IS().createGeneral(np.flatnonzero(rows).astype(np.int32)))
                for name, rows in (("0", ~last), ("1", last))))
        self.setup_seconds = self.step_seconds = self.excess_seconds = 0.0
        self.fresh_steps = 0
        self.failed = False

    def iterate(self, limit: int) -> tuple[int, bool]:
        """GMRES's own estimate can drift from the true residual: it goes on until that is small too."""
        goal, steps, residual = TOLERANCE * self.b.norm(), 0, self.b.duplicate()
        for _ in range(5):
            self.ksp.setTolerances(rtol=0, atol=0.99 * goal, max_it=limit - steps)
            self.ksp.solve(self.b, self.x)
            steps += self.ksp.getIterationNumber()
            self.k.mult(self.x, residual)
            residual.axpy(-1, self.b)
            if residual.norm() <= goal or steps >= limit:
                break
        return steps, residual.norm() <= goal

    def solve(self) -> Record:
        steps, pc = 0, self.ksp.getPC()
        if self.excess_seconds < self.setup_seconds:
            pc.setReusePreconditioner(True)
            affordable = max(FEWEST_STEPS, self.fresh_steps + int(self.setup_seconds / self.step_seconds))
            steps, solved = self.iterate(min(affordable, self.most_steps))
            self.excess_seconds += max(steps - self.fresh_steps, 0) * self.step_seconds
            if solved:
                return {"iterations": steps, "setup_seconds": 0.0}
        start = time.perf_counter()
        pc.setReusePreconditioner(False)
        self.ksp.setUp()
        pc.setUp()
        for inner in pc.getFieldSplitSchurGetSubKSP() if pc.getType() == "fieldsplit" else []:
            inner.setUp()
        self.setup_seconds, self.excess_seconds = time.perf_counter() - start, 0.0
        self.fresh_steps, solved = self.iterate(self.most_steps)
        self.failed = not solved
        self.step_seconds = (time.perf_counter() - start - self.setup_seconds) / (self.fresh_steps + 1)
        return {"iterations": steps + self.fresh_steps, "setup_seconds": self.setup_seconds}


def main(path: Path) -> None:
    task = json.loads(path.read_text(encoding="utf-8"))
    dump = Dump(Path(task["folder"]), 1)
    options = PETSc.Options()
    for key, value in task["options"].items():
        options[key] = value
    peer = LoopPeer(dump, task["options"]["pc_type"] == "fieldsplit")
    steps: list[Record] = []
    while len(steps) < task["steps"] and sum(step["seconds"] for step in steps) < task["budget"]:
        peer.k.setValuesCSR(peer.starts, peer.columns, dump.reals(f"values.{len(steps)}", 0))
        peer.k.assemble()
        peer.b.array[:] = dump.reals(f"b.{len(steps)}", 0)
        if not task["warm"]:
            peer.x.zeroEntries()
        start = time.perf_counter()
        step = peer.solve()
        step["seconds"] = time.perf_counter() - start
        peer.x.array_r.tofile(dump.path(f"x.{len(steps)}", 0))
        steps.append(step)
        if peer.failed:
            break
    Path(task["result"]).write_text(json.dumps({"steps": steps}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
