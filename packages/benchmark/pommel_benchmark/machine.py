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


def describe() -> dict[str, str]:
    facts = {
        "Processor": f"{proc_entry('cpuinfo', 'model name')}, {len(os.sched_getaffinity(0))} cores",
        "Memory": f"{memory_bytes('MemTotal') / 2**30:.0f} GiB",
        "Commit": output_of("git", "describe", "--always", "--dirty"),
        "Packages": output_of("dpkg-query", "--show", "--showformat=${Package} ${Version}, ",
                              "trilinos-all-dev",
                              "python3-petsc4py", "libmumps-dev", "g++").rstrip(",")}
    return {key: value for key, value in facts.items() if value}
