"""What the benchmark records, and the statistics taken from it."""
import json
import statistics
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Optional

TOLERANCE = 1e-8
SOLVED, SLOWER, FAILED, SKIPPED = "solved", "slower than", "failed", "skipped"

Record = dict[str, Any]


@dataclass
class Run:
    """One contestant on one system: a single process, or the median of several."""
    name: str
    status: str
    # For SLOWER, the time that it exceeded.
    seconds: float = 0
    cpu_seconds: float = 0
    setup_seconds: float = 0
    megabytes: float = 0
    iterations: int = 0
    residual: float = 0
    note: str = ""
    samples: list[float] = field(default_factory=list)
    # The share of the unknowns that Pommel factored, if its report tells.
    factored_share: Optional[float] = None

    @property
    def solved(self) -> bool:
        return self.status == SOLVED

    @property
    def failed(self) -> bool:
        """Whether it was started, and did not solve the system."""
        return self.status in (SLOWER, FAILED)

    @property
    def method(self) -> str:
        """Pommel's note is its method, and after a colon its reasons."""
        return self.note.partition(":")[0]


def median_run(runs: list[Run]) -> Run:
    """The medians of repeated runs. One failure fails them all."""
    for run in runs:
        if not run.solved:
            return run

    def median(key: str) -> float:
        return float(statistics.median(getattr(run, key) for run in runs))

    return replace(runs[0], seconds=median("seconds"), cpu_seconds=median("cpu_seconds"),
                   setup_seconds=median("setup_seconds"), megabytes=median("megabytes"),
                   residual=max(run.residual for run in runs), samples=[run.seconds for run in runs])


def fastest(runs: list[Run]) -> Optional[Run]:
    solved = [run for run in runs if run.solved]
    return min(solved, key=lambda run: run.seconds) if solved else None


def ratio(top: Optional[Run], bottom: Optional[Run], key: str = "seconds") -> Optional[float]:
    """None unless both solved the system."""
    if not (top and bottom and top.solved and bottom.solved and getattr(bottom, key) > 0):
        return None
    return float(getattr(top, key) / getattr(bottom, key))


@dataclass
class Comparison:
    row: str
    ranks: int
    unknowns: int
    # "corpus", "gallery", "public", "survey" or "examples".
    section: str
    pommel: Run
    peers: list[Run]
    # The settings of each peer, by name.
    settings: dict[str, Record] = field(default_factory=dict)
    # Pommel with other parameters.
    variants: list[Run] = field(default_factory=list)
    # For a draw of the survey, its "seed", "dimension" and "description".
    facts: Record = field(default_factory=dict)

    @property
    def best(self) -> Optional[Run]:
        return fastest(self.peers)

    @property
    def speedup(self) -> Optional[float]:
        return ratio(self.best, self.pommel)

    @property
    def lost(self) -> bool:
        return self.pommel.failed or (self.speedup or 1) < 1


def mean_speedup(comparisons: list[Comparison]) -> Optional[float]:
    """The geometric mean over the rows that a peer solved. None unless Pommel solved every row."""
    speedups = [one.speedup for one in comparisons if one.speedup]
    if not speedups or not all(one.pommel.solved for one in comparisons):
        return None
    return statistics.geometric_mean(speedups)


@dataclass
class Results:
    scale: float
    machine: dict[str, str]
    comparisons: list[Comparison] = field(default_factory=list)
    # Section, then case, then the lines of its table.
    sections: dict[str, dict[str, list[Record]]] = field(default_factory=dict)

    def find(self, row: str, ranks: int) -> Optional[Comparison]:
        return next((one for one in self.comparisons if (one.row, one.ranks) == (row, ranks)), None)

    def put(self, comparison: Comparison) -> None:
        old = self.find(comparison.row, comparison.ranks)
        if old:
            self.comparisons[self.comparisons.index(old)] = comparison
        else:
            self.comparisons.append(comparison)

    def to_json(self) -> str:
        return json.dumps(asdict(self), indent=1, ensure_ascii=False) + "\n"

    @staticmethod
    def from_json(text: str) -> "Results":
        data = json.loads(text)
        for one in data["comparisons"]:
            one.update(pommel=Run(**one["pommel"]), peers=[Run(**peer) for peer in one["peers"]],
                       variants=[Run(**run) for run in one["variants"]])
        data["comparisons"] = [Comparison(**one) for one in data["comparisons"]]
        return Results(**data)


def write_whole(path: Path, text: str) -> None:
    """An interrupted run leaves the old file or the new one."""
    partial = path.with_name(path.name + ".partial")
    partial.write_text(text, encoding="utf-8")
    partial.replace(path)
