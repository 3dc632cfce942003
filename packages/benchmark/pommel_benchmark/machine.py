"""What the results were measured on."""
import os
import subprocess
from pathlib import Path


def proc_entry(file: str, key: str) -> str:
    for line in Path("/proc", file).read_text().splitlines():
        name, _, value = line.partition(":")
        if name.strip() == key:
            return value.strip()
    return ""


def memory_bytes(key: str) -> float:
    return 1024.0 * int(proc_entry("meminfo", key).split()[0])


def output_of(*command: str) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parent)
        return done.stdout.strip()
    except OSError:
        return ""


def cache_entry(build: Path, key: str) -> str:
    cache = build / "CMakeCache.txt"
    lines = cache.read_text(errors="replace").splitlines() if cache.exists() else []
    return next((line.partition("=")[2] for line in lines if line.startswith(key + ":")), "")


def describe(build: Path) -> dict[str, str]:
    source = cache_entry(build, "CMAKE_HOME_DIRECTORY") or "."
    native = cache_entry(build, "POMMEL_NATIVE")
    facts = {
        "Processor": f"{proc_entry('cpuinfo', 'model name')}, {len(os.sched_getaffinity(0))} cores",
        "Memory": f"{memory_bytes('MemTotal') / 2**30:.0f} GiB",
        "Commit": output_of("git", "-C", source, "describe", "--always", "--dirty"),
        "Build": native and f"POMMEL_NATIVE={native}",
        "Packages": output_of("dpkg-query", "--show", "--showformat=${Package} ${Version}, ",
                              "trilinos-all-dev", "python3-petsc4py", "libmumps-dev", "python3-dolfin",
                              "python3-gmsh", "g++").rstrip(",")}
    return {key: value for key, value in facts.items() if value}
