"""Runs clang-tidy on the project's C++, many files at a time."""

import argparse
import json
import re
import shlex
import sys
from pathlib import Path

from units import ROOT, Checker

FOLDERS = ("src", "test", "packages", "example")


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


def main\n')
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
    flags = ["-std=c++17", "-w", *preprocessor_flags(arguments.build)]
    folder = re.sub(r"[^\w/-]", ".", str(ROOT))
    tidy = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", f"--header-filter=^{folder}/"]
    checker = Checker(lambda unit: [*tidy, unit, "--", *flags], "[clang-diagnostic-error]")
    findings = checker.findings(paths, arguments.jobs)
    print(findings or "clang-tidy found nothing")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
