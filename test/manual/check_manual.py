"""Runs the commands of a Markdown page in an empty folder, and checks what the page says of them.

- A block of code that starts with a command is run. `scripts/run` stands for the built `pommel`. K.mtx and
  b.mtx hold a small Stokes system. Commands that install or test are passed over.
- Any other block without a language shows output. One of the latest commands must print its lines, in order.
- A sentence that counts iterations or steps, after a command in the same section, must hold for one of the
  latest solves: the count within a fifth, a method in backquotes, and convergence unless it is denied.
- The lines of a sample in XML, C++, C, Fortran or Python must stand, in order, in one file of example/ or in
  one that the commands wrote.

With --links, it checks the links of all pages instead.
"""

import argparse
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from manual_claims import Run, claim_holds, claims, missing_code, missing_output
from manual_pages import Piece, broken_links, read_pieces

ROOT = Path(__file__).resolve().parents[2]
SUFFIXES = {"xml": ".xml", "cpp": ".cpp", "c++": ".cpp", "c": ".c", "fortran": ".f90", "python": ".py"}
SHELLS = ("sh", "bash", "shell", "console")
RUNNABLE = re.compile(r"(\./)?scripts/run\b|(build/bin/)?(pommel|example_\w+)( |$)")
PASSED_OVER = re.compile(r"(\./)?scripts/(?!run\b)|(git|cd|cmake|ctest|pip|python3 -m pip|sudo|apt-get) ")


def is_command(line: str) -> bool:
    return bool(line.startswith("$ ") or RUNNABLE.match(line) or PASSED_OVER.match(line))


def default_arguments() -> list[str]:
    """Those that scripts/run gives the command if it gets none."""
    script = (ROOT / "scripts/run").read_text(encoding="utf-8")
    return shlex.split(re.findall(r"set -- ([^;\n]+)", script)[0])


class Reader:
    """Follows one page from top to bottom, as a user would."""

    def __init__(self, programs: Path, folder: Path) -> None:
        self.programs = programs
        self.folder = folder
        self.latest: list[Run] = []
        self.checks = 0
        self.run("pommel gallery stokes --size 16 --output-dir .")
        reference = self.run("pommel parameters").output
        self.methods = {"direct", *re.findall(r"^`Pommel [^`]+` \| `([\w-]+)`", reference, re.M)} - {"auto"}

    def run(self, command: str) -> Run:
        program, *arguments = shlex.split(command, comments=True)
        if program.endswith("scripts/run"):
            program, arguments = "pommel", arguments or default_arguments()
        done = subprocess.run([str(self.programs / Path(program).name), *arguments], cwd=self.folder,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", check=False)
        return Run(done.returncode, done.stdout)

    def read(self, piece: Piece) -> list[str]:
        """Returns what is wrong with the piece."""
        if not piece.is_code:
            return self.check_prose(piece.text)
        if piece.language in SUFFIXES:
            return self.check_sample(piece.text, SUFFIXES[piece.language])
        if piece.language in SHELLS or is_command(piece.text):
            return self.run_block(piece.text)
        return self.check_output(piece.text) if piece.language in ("", "text") else []

    def run_block(self, text: str) -> list[str]:
        """If the commands have the prompt `$`, the lines between them are their output."""
        self.latest = []
        faults = []
        text = text.replace("\\\n", " ")
        for entry in re.split(r"^\$ ", text, flags=re.M) if text.startswith("$ ") else text.splitlines():
            command, _, shown = entry.partition("\n")
            if RUNNABLE.match(command):
                self.checks += 1
                run = self.run(command)
                self.latest.append(run)
                if run.status != 0:
                    faults.append(f"`{command}` ends with status {run.status}")
                faults += self.check_output(shown) if shown.strip() else []
            elif shlex.split(command, comments=True) and not PASSED_OVER.match(command):
                faults.append(f"this test does not know how to run `{command}`")
        return faults

    def check_output(self, shown: str) -> list[str]:
        self.checks += 1
        missing = [missing_output(shown, run) for run in self.latest]
        if not missing:
            return ["this output follows no command in its section"]
        return [] if "" in missing else [f"the command does not print `{missing[0]}`"]

    def check_prose(self, text: str) -> list[str]:
        if text.startswith("#"):
            self.latest = []
        sentences = claims(text) if self.latest else []
        self.checks += len(sentences)
        solves = [solve for run in self.latest for solve in run.solves()]
        return [f"this does not hold: {sentence}" for sentence in sentences
                if not any(claim_holds(sentence, solve, self.methods) for solve in solves)]

    def check_sample(self, sample: str, suffix: str) -> list[str]:
        self.checks += 1
        missing = [missing_code(sample, file.read_text(encoding="utf-8"))
                   for folder in (ROOT / "example", self.folder) for file in folder.rglob("*")
                   if file.suffix.lower() == suffix]
        if "" in missing:
            return []
        furthest = max(missing, key=sample.find, default=sample)
        return [f"no {suffix} file of example/ holds this sample up to `{furthest}`"]


def check_page(page: Path, programs: Path) -> list[str]:
    faults = []
    with tempfile.TemporaryDirectory() as folder:
        reader = Reader(programs.resolve(), Path(folder))
        for piece in read_pieces(page):
            for fault in reader.read(piece):
                printed = "" if piece.language in SUFFIXES else "".join(run.output for run in reader.latest)
                faults.append(f"{page}:{piece.line}: {fault}\n{printed}")
    print(f"{page}: {reader.checks} commands, outputs, claims and samples")
    return faults if reader.checks else [f"{page}: there is nothing to check"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("--page", type=Path)
    task.add_argument("--links", action="store_true")
    parser.add_argument("--programs", type=Path, default=ROOT / "build/bin", help="where they were built")
    arguments = parser.parse_args()
    if arguments.links:
        pages = [page for pattern in ("*.md", "docs/*.md", "packages/*/*.md") for page in ROOT.glob(pattern)]
        faults = [fault for page in pages for fault in broken_links(page)]
    else:
        faults = check_page(arguments.page, arguments.programs)
    print(*faults, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
