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
