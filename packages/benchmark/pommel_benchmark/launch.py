"""Starts each run as a process of its own, and checks its answer."""
import json
import math
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from numpy.random import default_rng

from .contestant import Contestant
from .corpus.catalogue import NEXT, folder_of
from .corpus.store import Stored
from .corpus_dump import add_next_step, write_dump
from .disguises import DISGUISES, rows_times
from .dump import Dump
from .entries import penalty_relief
from .examples import read_example
from .plain_peers import Traits
from .results import FAILED, SLOWER, SOLVED, TOLERANCE, Record, Run
from .rows import Row
from .system import LinearSystem
from .tables import outcome

# Pommel keeps its arrays on huge pages and reuses them. This makes malloc do the same for everyone.
MALLOC = "glibc.malloc.hugetlb=1:glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=4000000000"
# The caller's own values win.
ENVIRONMENT = {
    "GLIBC_TUNABLES": MALLOC, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader", "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0", "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
# For starting, loading and writing, beyond a task's own limit.
GRACE_SECONDS = 120
DISGUISE_SEED = 0
# For the residual with penalties scaled down. It only has to tell a solution from a wrong answer.
RELIEVED_TOLERANCE = 1e-5


class TaskFailed(Exception):
    pass


class CutOff(TaskFailed):
    pass


def parameter_list(name: str, entries: Record) -> ElementTree.Element:
    """A nested dictionary in Teuchos's XML."""
    element = ElementTree.Element("ParameterList", name=name)
    for key, value in entries.items():
        if isinstance(value, dict):
            element.append(parameter_list(key, value))
        else:
            kind = {bool: "bool", int: "int", float: "double", str: "string"}[type(value)]
            ElementTree.SubElement(element, "Parameter", name=key, type=kind,
                                   value=str(value).lower() if kind == "bool" else str(value))
    return element


def cause(output: str, status: int) -> str:
    lines = [line.strip() for line in output.splitlines() if re.search("error", line, re.IGNORECASE)]
    return f"exit status {status}" + (": " + lines[0][:200] if lines else "")


class Launcher:
    def __init__(self, build: Path, corpus: Path, scratch: Path, limit: float) -> None:
        self.build = build
        # Where generated systems are kept from run to run.
        self.corpus = corpus
        self.scratch = scratch
        # The most that any measured phase may take.
        self.limit = limit
        self.dumps: dict[str, Dump] = {}
        self.last_output = ""

    def execute(self, program: str, task: Record, dump: Dump) -> Record:
        result = self.scratch / "result.json"
        result.unlink(missing_ok=True)
        task = {"limit": self.limit, **task, "folder": str(dump.folder), "result": str(result)}
        file = self.scratch / "task"
        if program.startswith("petsc"):
            file.write_text(json.dumps(task))
            module = "petsc_peer" if program == "petsc" else program
            command = [sys.executable, "-m", f"pommel_benchmark.{module}", str(file)]
        else:
            file.write_text(ElementTree.tostring(parameter_list("Task", task), "unicode"), encoding="utf-8")
            command = [str(self.build / "bin" / f"pommel_benchmark_{program}"), str(file)]
        if dump.ranks > 1:
            command = [*shlex.split(os.environ.get("MPIEXEC", "mpiexec")), "-n", str(dump.ranks), *command]
        # Ranks that share a core crawl unless they yield it, and MUMPS is slowed if others do.
        crowded = dump.ranks > len(os.sched_getaffinity(0))
        environment = {**ENVIRONMENT, **os.environ, "OMPI_MCA_mpi_yield_when_idle": str(int(crowded))}
        with subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, text=True,
                              errors="replace", stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
            try:
                self.last_output = process.communicate(timeout=task["limit"] + GRACE_SECONDS)[0]
            except subprocess.TimeoutExpired:
                raise TaskFailed("it hung") from None
            finally:
                # Unlike a kill, this lets mpiexec end its ranks.
                process.terminate()
        if process.returncode in (-signal.SIGALRM, 128 + signal.SIGALRM):
            raise CutOff()
        if process.returncode != 0:
            raise TaskFailed(cause(self.last_output, process.returncode))
        return dict(json.loads(result.read_text(encoding="utf-8")))

    def stored(self, row: Row, with_next: bool = False) -> Stored:
        """A system of the corpus or the survey. A process of its own generates it, if it is missing."""
        folder = folder_of(self.corpus, row.name, row.scale)
        if not (folder / NEXT if with_next else folder).exists():
            command = [sys.executable, "-m", f"pommel_benchmark.{row.section}", str(self.corpus), row.name,
                       "--scale", f"{row.scale:g}", *(["--next"] if with_next else [])]
            if row.draw:
                command += ["--seed", str(row.draw.seed), "--draws", str(row.draw.number)]
            if subprocess.run(command, env={**ENVIRONMENT, **os.environ}, stdin=subprocess.DEVNULL,
                              stdout=sys.stderr).returncode != 0:
                raise TaskFailed(f"cannot generate {row.name}")
        return Stored(folder)

    def system(self, row: Row) -> LinearSystem:
        """An example, or a stored system in the row's disguise."""
        if row.section == "examples":
            return read_example(Path(row.options["folder"]))
        system = LinearSystem.read(self.stored(row))
        return DISGUISES[row.disguise](system, default_rng(DISGUISE_SEED)) if row.disguise else system

    def traits(self, row: Row) -> Traits:
        system = self.system(row)
        # Nobody has said whether an example is singular.
        singular = not row.draw or row.draw.singular or not abs(system.matrix).sum(axis=1).all()
        return Traits(row.dimension, system.is_symmetric(), singular)

    def dump(self, row: Row, ranks: int, by_field: bool = False) -> Dump:
        """The row's system, which is written on first use."""
        key = json.dumps([row.source(), ranks, by_field])
        if key not in self.dumps:
            dump = Dump(self.scratch / f"system{len(self.dumps)}", ranks)
            dump.folder.mkdir(exist_ok=True)
            if row.disguise or row.section == "examples":
                system = self.system(row)
                if by_field:
                    # Or the field split would stop as soon as it had met the penalties.
                    system = rows_times(system, penalty_relief(system.matrix))
                write_dump(system.write(Stored(dump.folder / "given")), dump, by_field)
            elif row.corpus or row.draw:
                write_dump(self.stored(row), dump, by_field)
            else:
                self.execute("worker", {"task": "generate", **row.source()}, dump)
            self.dumps[key] = dump
        return self.dumps[key]

    def dump_of_two_steps(self, row: Row, ranks: int) -> Dump:
        system = self.stored(row, with_next=True)
        dump = self.dump(row, ranks)
        add_next_step(system, dump)
        return dump

    def remove_dumps(self) -> None:
        for dump in self.dumps.values():
            shutil.rmtree(dump.folder)
        self.dumps.clear()

    def unknowns(self, row: Row, ranks: int) -> int:
        return self.dump(row, ranks).unknowns()

    def run(self, contestant: Contestant, row: Row, ranks: int, limit: float = math.inf) -> Run:
        dump = self.dump(row, ranks, contestant.by_field)
        limit = min(limit, self.limit)
        try:
            measured = self.execute(contestant.program, {**contestant.settings, "limit": limit}, dump)
            relieved = dump.residual(relieved=True) if row.may_have_penalties else 0
            residual = dump.take_residual()
            run = Run(contestant.name, SOLVED, residual=residual if math.isfinite(residual) else 1,
                      **measured)
            if not residual <= TOLERANCE:
                run.status = FAILED
                run.note = f"residual {residual:.1e} after {run.iterations} iterations"
            elif not relieved <= RELIEVED_TOLERANCE:
                run.status = FAILED
                run.note = f"residual {relieved:.1e} once the penalties are scaled down"
        except CutOff:
            run = Run(contestant.name, SLOWER, limit)
        except TaskFailed as error:
            run = Run(contestant.name, FAILED, note=str(error))
        details = f", user {run.cpu_seconds:.3f} s, {run.iterations} iterations, {run.megabytes:.0f} MB"
        print(f"{row.name} {row.disguise}".strip(), f"({dump.unknowns()}) on {ranks}, {run.name}:",
              outcome(run) + (details if run.solved else ""), file=sys.stderr)
        return run
