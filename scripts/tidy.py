"""Runs clang-tidy on the project's C++, many files at a time.

clang-tidy spends nearly all its time in Trilinos's headers, again for each file. So each run here takes a
generated unit that includes many source files. Files whose private names clash go into different units.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("src", "test", "packages", "example")
PRIVATE_PART = re.compile(r"^namespace \{$(.*?)^\}  // namespace$", re.MULTILINE | re.DOTALL)
# In formatted code a declaration starts in the first column, and its name comes before the first of these.
DECLARED_NAME = re.compile(r"^(?=\w)(?!TEST|INSTANTIATE)[^(={;\n]*?(\w+) ?(?:[(={;]|: )", re.MULTILINE)


def preprocessor_flags(build: Path) -> list[str]:
    """The include paths and definitions of all targets together."""
    flags: dict[str, str] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        for word in shlex.split(entry["command"].replace(" -isystem ", " -isystem")):
            if word.startswith(("-I", "-isystem", "-D")):
                flags.setdefault(word.split("=")[0], word)
    # The names kept for earlier releases are checked too.
    flags.pop("-DPOMMEL_NO_DEPRECATED", None)
    return list(flags.values())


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


def run_tidy(unit: list[Path], flags: list[str]) -> subprocess.CompletedProcess[str]:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp", encoding="utf-8") as generated:
        for number, source in enumerate(unit):
            generated.write(f'#define main main{number}\n#include "{source}"\n#undef main\n')
        generated.flush()
        folder = re.sub(r"[^\w/-]", ".", str(ROOT))
        command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
        command += [f"--header-filter=^{folder}/", generated.name, "--", "-std=c++17", "-w", *flags]
        return subprocess.run(command, capture_output=True, text=True, check=False)


def findings_in(unit: list[Path], flags: list[str]) -> str:
    """Empty if the unit is clean."""
    start = time.monotonic()
    result = run_tidy(unit, flags)
    seconds = time.monotonic() - start
    print(f"{seconds:4.0f} s  {unit[0].relative_to(ROOT)} and {len(unit) - 1} more", flush=True)
    errors = [line for line in result.stdout.splitlines() if "[clang-diagnostic-error]" in line]
    if not errors or len(unit) == 1:
        return result.stdout + result.stderr or "clang-tidy failed\n" if result.returncode else ""
    # A clash that the names did not show. The files that it struck get a unit of their own.
    print(f"        again in two parts, after {errors[0]}", flush=True)
    struck = [source for source in unit if any(line.startswith(f"{source}:") for line in errors)]
    if not 0 < len(struck) < len(unit):
        struck = unit[len(unit) // 2:]
    rest = [source for source in unit if source not in struck]
    return findings_in(rest, flags) + findings_in(struck, flags)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="files or folders; default all")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="a configured build directory")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    paths = [path.resolve() for path in arguments.paths] or [ROOT / folder for folder in FOLDERS]
    sources = sorted({file for path in paths for file in (path.rglob("*.cpp") if path.is_dir() else [path])})
    flags = preprocessor_flags(arguments.build)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        findings = "".join(pool.map(lambda unit: findings_in(unit, flags), units_of(sources)))
    print(findings or f"clang-tidy: {len(sources)} files are clean")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
