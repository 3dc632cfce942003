"""The benchmark's statistics, search and reports, with no solver."""
import math
import unittest
from xml.etree import ElementTree

from pommel_benchmark.chart import chart
from pommel_benchmark.contest import Contest
from pommel_benchmark.contestant import Contestant
from pommel_benchmark.peers import peers_of
from pommel_benchmark.results import (FAILED, SKIPPED, SLOWER, SOLVED, Comparison, Results, Run, mean_speedup,
                                      median_run)
from pommel_benchmark.rows import GALLERY, Row
from pommel_benchmark.tables import markdown, table

ROW = Row("square", "stokes", 1000)


def comparison(name: str, ours: float, theirs: float, status: str = SOLVED) -> Comparison:
    peers = [Run("cut", SLOWER, 0.1), Run("wrong", FAILED, 0.1), Run("peer", SOLVED, theirs, megabytes=200.0)]
    return Comparison(name, 1, 1000, False, Run("Pommel", status, ours, megabytes=100.0), peers)


class LinearSolvers:
    """Stands in for the launcher: each solver takes a fixed time for a million unknowns."""

    def __init__(self, **seconds: float) -> None:
        self.seconds = {"Pommel Auto": 1.0, **seconds}
        self.peers = [Contestant(name, "petsc", {}) for name in seconds]
        self.full_runs: list[str] = []

    def unknowns(self, row: Row, ranks: int) -> int:
        return row.size ** 2

    def run(self, contestant: Contestant, row: Row, ranks: int, limit: float = math.inf) -> Run:
        if row == ROW:
            self.full_runs.append(contestant.name)
        seconds = self.seconds[contestant.name] * self.unknowns(row, ranks) / 1e6
        return Run(contestant.name, SOLVED if seconds <= limit else SLOWER, min(seconds, limit))


class Statistics(unittest.TestCase):
    def test_median_ignores_an_outlier_but_not_a_failure(self) -> None:
        runs = [Run("a", SOLVED, seconds) for seconds in (9.0, 1.0, 2.0)]
        self.assertEqual((median_run(runs).seconds, median_run(runs).samples), (2, [9, 1, 2]))
        self.assertEqual(median_run([*runs, Run("a", FAILED)]).status, FAILED)

    def test_only_peers_that_solved_count(self) -> None:
        self.assertEqual(comparison("a", 2, 6).speedup, 3)

    def test_mean_is_geometric_and_hides_no_failure(self) -> None:
        rows = [comparison("a", 1, 8), comparison("b", 2, 1)]
        self.assertAlmostEqual(mean_speedup(rows) or 0, 2)
        self.assertIsNone(mean_speedup([*rows, comparison("c", 1, 2, FAILED)]))

    def test_scaling_a_row_scales_its_unknowns(self) -> None:
        self.assertEqual(ROW.scaled(0.25).size, 500)
        self.assertEqual(Row("cube", "stokes", 60, 3).scaled(0.125).size, 30)


class Search(unittest.TestCase):
    def test_finds_the_best_and_interleaves_its_repeats(self) -> None:
        solvers = LinearSolvers(first=5, best=4, close=5.5, slow=50)
        result = Contest(solvers, 3, math.inf).compare(ROW, 1, solvers.peers)
        self.assertEqual([run.status for run in result.peers], [SOLVED, SOLVED, SLOWER, SLOWER])
        self.assertEqual(result.speedup, 4)
        auto = "Pommel Auto"
        self.assertEqual(solvers.full_runs, ["first", "best", "close", auto, "best", auto, "best", auto])

    def test_two_ranks_start_with_the_winner_and_skip_the_cut(self) -> None:
        solvers = LinearSolvers(first=5, best=4, slow=50)
        contest = Contest(solvers, 1, math.inf)
        result = contest.compare(ROW, 2, solvers.peers, contest.compare(ROW, 1, solvers.peers))
        self.assertEqual([(run.name, run.status) for run in result.peers],
                         [("best", SOLVED), ("first", SLOWER), ("slow", SKIPPED)])

    def test_long_runs_are_not_repeated_nor_large_ones_started(self) -> None:
        solvers = LinearSolvers(long=20)
        result = Contest(solvers, 3, 1e9).compare(ROW, 1,
                                                  [Contestant("large", "petsc", {}, 100), *solvers.peers])
        self.assertEqual(result.peers[0].status, SKIPPED)
        self.assertEqual((len(result.pommel.samples), len(result.peers[1].samples)), (3, 1))

    def test_peers_have_distinct_names(self) -> None:
        for row in GALLERY:
            names = [peer.name for peer in peers_of(row)]
            self.assertEqual(len(set(names)), len(names), row.name)


class Reports(unittest.TestCase):
    results = Results(1, {}, [comparison("won", 1.0, 8.0), comparison("<lost>", 2.0, 1.0)])

    def test_table(self) -> None:
        self.assertEqual(table([{"a": "x|y", "b": 1.5}, {"a": 12000}]),
                         "| a | b |\n| --- | --- |\n| x\\|y | 1.50 |\n| 12,000 | – |")

    def test_markdown_gives_ratios_and_losses(self) -> None:
        text = markdown(self.results)
        self.assertIn("| won | 1,000 | 1.00 s | peer | 8.00 s | 8.00 | 0 / 0 | 100 / 200 | 0.500 |", text)
        self.assertIn("speed-up: 2.00. Rows that Pommel loses: <lost>.", text)
        self.assertIn("slower than 0.100 s", text)

    def test_bars_are_in_proportion(self) -> None:
        bars = ElementTree.fromstring(chart(self.results)).findall("{*}rect")[-2:]
        self.assertAlmostEqual(float(bars[0].attrib["width"]) / float(bars[1].attrib["width"]), 16)

    def test_results_survive_saving(self) -> None:
        self.assertEqual(Results.from_json(self.results.to_json()), self.results)
