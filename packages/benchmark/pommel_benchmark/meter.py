"""Time and memory of one solve, measured as in src/pommel/benchmark/measure.cpp."""
import contextlib
import ctypes
import gc
import mmap
import resource
import signal
import time
from pathlib import Path
from typing import Callable

from mpi4py import MPI

from .results import Record


def data_megabytes(key: str) -> float:
    """Pages of shared libraries are not the solver's data."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return (int(status[key].split()[0]) - int(status["RssFile"].split()[0])) * 1024 / 1e6


def release_free_memory() -> None:
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)


def use_and_free(megabytes: float) -> None:
    """Keeps a virtual machine's host out of the page faults that follow."""
    with mmap.mmap(-1, int(1e6 * max(megabytes, 1)), flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS) as memory:
        with contextlib.suppress(OSError):
            memory.madvise(mmap.MADV_HUGEPAGE)
        memory[::4096] = bytes(len(range(0, len(memory), 4096)))


def user_seconds() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_utime


class Meter:
    """Construct it before loading the matrix."""

    def __init__(self) -> None:
        release_free_memory()
        self.baseline = data_megabytes("VmRSS")

    def measure(self, limit: float, work: Callable[[], Record]) -> Record:
        """Adds time and memory to what `work` returns. After `limit` seconds SIGALRM ends the process."""
        world = MPI.COMM_WORLD
        release_free_memory()
        world.Barrier()
        use_and_free(min(8 * (data_megabytes("VmRSS") - self.baseline), 3000 / world.size))
        Path("/proc/self/clear_refs").write_text("5")
        world.Barrier()
        signal.setitimer(signal.ITIMER_REAL, limit)
        user, start = user_seconds(), time.perf_counter()
        result = work()
        seconds, user = time.perf_counter() - start, user_seconds() - user
        signal.setitimer(signal.ITIMER_REAL, 0)
        return {**result, "seconds": world.allreduce(seconds, MPI.MAX),
                "cpu_seconds": world.allreduce(user, MPI.MAX),
                "megabytes": world.allreduce(data_megabytes("VmHWM") - self.baseline)}
