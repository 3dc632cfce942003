"""Runs a compiler on many source files at a time.

Nearly all of its time goes to Trilinos's headers, again for each file. So each run takes a generated unit
that includes many source files. Files whose private names clash go into different units.
"""

import re
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

ROOT = Path(__file__).resolve().parent.parent
PRIVATE_PART = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.MULTILINE | re.DOTALL)
# In formatted code a declaration starts in the first column, and its name comes before the first of these.
DECLARED_NAME = re.compile(r"^(?=\w)(?!TEST|INSTANTIATE)[^(={;\n]*?(\w+) ?(?:[(={;]|: )", re.MULTILINE)


def private_names(source: Path) -> set[str]:
    parts = PRIVATE_PART.findall(source.read_text(encoding="utf-8"))
    return {name for part in parts for name in DECLARED_NAME.findall(part)}


def kind_of(source: Path) -> str:
    """Files of one kind share their heavy headers."""
    parts = source.relative_to(ROOT).parts
    return "tests" if "test" in parts else "library" if parts[0] == "src" else "tools"


def units_of(sources: list[Path]) -> list[list[Path]]:
    units: list[tuple[list[Path], set[str]]] = []
    for source in sources:
        names = private_names(source)
        for members, taken in units:
            if kind_of(members[0]) == kind_of(source) and not names & taken:
                members.append(source)
                taken.update(names)
                break
        else:
            units.append(([source], names))
    return sorted((members for members, _ in units), key=len, reverse=True)


@dataclass(frozen=True)
class Checker:
    # The command for a generated file.
    command: Callable[[str], list[str]]
    # Marks a line of its output that may come from a clash.
    error_mark: str

    def run(self, unit: list[Path]) -> subprocess.CompletedProcess[str]:
        with tempfile.TemporaryDirectory() as folder:
            generated = Path(folder) / "unit.cpp"
            lines = (f'#define main main{k}\n#include "{file}"\n#undef main\n' for k, file in enumerate(unit))
            generated.write_text("".join(lines), encoding="utf-8")
            return subprocess.run(self.command(str(generated)), capture_output=True, text=True, check=False)

    def findings_in(self, unit: list[Path]) -> str:
        """Empty if the unit is clean."""
        start = time.monotonic()
        result = self.run(unit)
        seconds = time.monotonic() - start
        print(f"{seconds:4.0f} s  {unit[0].relative_to(ROOT)} and {len(unit) - 1} more", flush=True)
        output = result.stdout + result.stderr
        errors = [line for line in output.splitlines() if self.error_mark in line]
        if not errors or len(unit) == 1:
            return output or f"{result.args[0]} failed\n" if result.returncode else ""
        # A clash that the names did not show. The files that it struck get a unit of their own.
        print(f"        again in two parts, after {errors[0]}", flush=True)
        struck = [source for source in unit if any(line.startswith(str(source)) for line in errors)]
        if not 0 < len(struck) < len(unit):
            struck = unit[len(unit) // 2:]
        rest = [source for source in unit if source not in struck]
        return self.findings_in(rest) + self.findings_in(struck)

    def findings(self, paths: list[Path], jobs: int) -> str:
        """For these files, and the C++ sources in these folders."""
        sources = {file for path in paths for file in (path.rglob("*.cpp") if path.is_dir() else [path])}
        with ThreadPoolExecutor(jobs) as pool:
            return "".join(pool.map(self.findings_in, units_of(sorted(sources))))
