"""Finds the best peer of a row in little time, and measures it against Pommel."""
import math
from dataclasses import dataclass, replace
from typing import Optional, Protocol

from .contestant import AUTO, Contestant, pommel
from .results import SKIPPED, SLOWER, Comparison, Run, fastest, median_run
from .rows import Row

# A peer is cut off this much later than the best so far, since one run is noisy.
MARGIN = 1.1
LEAST_LIMIT = 0.1
# From this time of the best peer on, the others first try a tenth of the unknowns. The cost for each unknown
# hardly falls as a system grows, so a peer that needs SCREEN_MARGIN times its share is taken to be slower.
SCREEN_FROM = 2.0
SCREEN_SHARE = 0.1
SCREEN_MARGIN = 2.0
# A run longer than this is not repeated.
LONG_SECONDS = 15.0
# The corpus has more rows, and slower peers.
LONG_CORPUS_SECONDS = 4.0


class Runner(Protocol):
    def run(self, contestant: Contestant, row: Row, ranks: int, limit: float = math.inf) -> Run: ...

    def unknowns(self, row: Row, ranks: int) -> int: ...


@dataclass
class Contest:
    runner: Runner
    repeats: int
    available_bytes: float
    # Whether every peer runs to its end.
    exhaustive: bool = False

    def wants_more(self, runs: list[Run], row: Row) -> bool:
        longest = LONG_CORPUS_SECONDS if row.corpus and not self.exhaustive else LONG_SECONDS
        return len(runs) < self.repeats and all(run.solved and run.seconds <= longest for run in runs)

    def repeated(self, contestant: Contestant, row: Row, ranks: int) -> Run:
        runs: list[Run] = []
        while self.wants_more(runs, row):
            runs.append(self.runner.run(contestant, row, ranks))
        return median_run(runs)

    def attempt(self, peer: Contestant, row: Row, ranks: int, best: Optional[Run]) -> Run:
        unknowns = self.runner.unknowns(row, ranks)
        needed = peer.fill * unknowns ** (4 / 3)
        if needed > self.available_bytes:
            return Run(peer.name, SKIPPED, note=f"it needs about {needed / 1e9:.0f} GB")
        if not best or self.exhaustive:
            return self.runner.run(peer, row, ranks)
        if best.seconds > SCREEN_FROM and row.scalable:
            small = row.scaled(SCREEN_SHARE)
            limit = SCREEN_MARGIN * best.seconds * self.runner.unknowns(small, ranks) / unknowns
            if self.runner.run(peer, small, ranks, limit).status == SLOWER:
                return Run(peer.name, SLOWER, best.seconds,
                           note=f"inferred: over {limit:.2f} s on a tenth of the unknowns")
        return self.runner.run(peer, row, ranks, max(MARGIN * best.seconds, LEAST_LIMIT))

    def search(self, row: Row, ranks: int, peers: list[Contestant],
               earlier: Optional[Comparison]) -> list[Run]:
        """One run of each peer. Those that did not finish in the `earlier` comparison are left out."""
        known = earlier.peers if earlier and earlier.best and not self.exhaustive else []
        times = {run.name: run.seconds if run.solved else math.inf for run in known}
        runs: list[Run] = []
        for peer in sorted(peers, key=lambda one: times.get(one.name, math.inf)):
            if times.get(peer.name) == math.inf:
                runs.append(Run(peer.name, SKIPPED, note="it was cut off, failed or did not fit on one rank"))
            else:
                runs.append(self.attempt(peer, row, ranks, fastest(runs)))
        return runs

    def compare(self, row: Row, ranks: int, peers: list[Contestant],
                earlier: Optional[Comparison] = None, with_pommel: bool = True) -> Comparison:
        trials = self.search(row, ranks, peers, earlier)
        auto = pommel(row.auxiliary)
        ours: list[Run] = []
        repeated: dict[str, list[Run]] = {}
        # If the median of the winner falls behind another peer's single run, that one is repeated too.
        while (best := fastest(trials)) and best.name not in repeated:
            winner = next(peer for peer in peers if peer.name == best.name)
            theirs = repeated[best.name] = [best]
            while self.wants_more(theirs, row):
                if with_pommel and self.wants_more(ours, row):
                    ours.append(self.runner.run(auto, row, ranks))
                theirs.append(self.runner.run(winner, row, ranks))
            trials[trials.index(best)] = median_run(theirs)
        while with_pommel and self.wants_more(ours, row):
            ours.append(self.runner.run(auto, row, ranks))
        return Comparison(row.name, ranks, self.runner.unknowns(row, ranks), row.section,
                          median_run(ours) if ours else Run(AUTO, SKIPPED), trials,
                          {peer.name: peer.settings for peer in peers})

    def against(self, row: Row, known: Comparison) -> Comparison:
        """Pommel afresh, against peers that were measured before on the same system."""
        return replace(known, row=row.name, pommel=self.repeated(pommel(row.auxiliary), row, known.ranks))

    def with_variants(self, row: Row, known: Comparison, variants: list[Contestant]) -> Comparison:
        """Measures these variants afresh, and keeps the others."""
        runs = [*known.variants, *(self.repeated(one, row, known.ranks) for one in variants)]
        return replace(known, variants=list({run.name: run for run in runs}.values()))
