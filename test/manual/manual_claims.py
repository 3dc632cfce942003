"""Compares what a page shows and says with what the programs print and the examples hold."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e[+-]\d+)?)")
STEPS = re.compile(r"(\d+) (?:iteration|step)s?\b")
COMMENT = re.compile(r"(?:^|\s+)(?://|/\*|<!--|# |! ).*")
ELLIPSES = ("...", "…")


@dataclass(frozen=True)
class Solve:
    method: str
    converged: bool
    steps: int


@dataclass(frozen=True)
class Run:
    status: int
    output: str

    def solves(self) -> list[Solve]:
        """Those of a report, of the table of `pommel compare`, or of the Stratimikos example."""
        report = re.findall(r"^Method +([\w-]+)(?s:.*?)^Result +(NOT )?converged in (\d+)", self.output, re.M)
        table = re.findall(r"^([\w-]+) +(yes|no) +(\d+) ", self.output, re.M)
        example = re.findall(r"^iterations: (\d+)", self.output, re.M)
        return ([Solve(method, not denial, int(steps)) for method, denial, steps in report]
                + [Solve(method, answer == "yes", int(steps)) for method, answer, steps in table]
                + [Solve("", self.status == 0, int(steps)) for steps in example])


def within_a_fifth(stated: float, actual: float) -> bool:
    """A count under five may still be off by one."""
    return abs(actual - stated) <= max(stated / 5, 1 if isinstance(stated, int) else 0)


def number_agrees(shown: str, printed: str, context: str, following: str) -> bool:
    if re.match(r" (s|MB)\b", following):
        return True
    if "e" in shown and re.search("relative (residual|error)", context):
        return float(printed) <= 100 * float(shown)
    if re.match(" iteration", following):
        return within_a_fifth(int(shown), float(printed))
    if re.search("weighted by|multigrid on", context):
        return within_a_fifth(float(shown), float(printed))
    return shown == printed


def line_agrees(shown: str, printed: str) -> bool:
    """The words must be the same, and so must the numbers that do not depend on the machine."""
    ours, theirs = (NUMBER.split(" ".join(line.split())) for line in (shown, printed))
    return ours[::2] == theirs[::2] and all(
        number_agrees(ours[i], theirs[i], shown, ours[i + 1]) for i in range(1, len(ours), 2))


def missing_line(excerpt: Iterable[str], whole: Iterable[str], agrees: Callable[[str, str], bool]) -> str:
    """The excerpt's first line that the whole lacks, in that order; empty if there is none."""
    rest = iter(whole)
    for line in excerpt:
        if line.strip() not in ("", *ELLIPSES) and not any(agrees(line, other) for other in rest):
            return line.strip()
    return ""


def missing_output(shown: str, run: Run) -> str:
    return missing_line(shown.splitlines(), run.output.splitlines(), line_agrees)


def missing_code(sample: str, source: str) -> str:
    """Indentation and comments do not count."""
    ours, theirs = ([COMMENT.sub("", line).strip() for line in text.splitlines()]
                    for text in (sample, source))
    return missing_line(ours, theirs, str.__eq__)


def claims(prose: str) -> list[str]:
    """The sentences that count iterations."""
    return [sentence for sentence in re.split(r"(?<=[.:;]) ", " ".join(prose.split()))
            if STEPS.search(sentence)]


def claim_holds(sentence: str, solve: Solve, methods: set[str]) -> bool:
    named = methods & set(re.findall(r"`([\w-]+)`", sentence))
    return (named <= {solve.method}
            and solve.converged != ("not converge" in sentence)
            and all(within_a_fifth(int(steps), solve.steps) for steps in STEPS.findall(sentence)))
