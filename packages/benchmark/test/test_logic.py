"""The benchmark's statistics, search and reports, with no solver."""
import math
import unittest
from dataclasses import replace
from xml.etree import ElementTree

from pommel_benchmark.chart import chart
from pommel_benchmark.contest import Contest
from pommel_benchmark.contestant import Contestant, variant
from pommel_benchmark.corpus.catalogue import PROBLEMS
from pommel_benchmark.peers import peers_of
from pommel_benchmark.results import (FAILED, SKIPPED, SLOWER, SOLVED, Comparison, Results, Run, mean_speedup,
                                      median_run)
from pommel_benchmark.rows import CORPUS, GALLERY, Row
from pommel_benchmark.tables import markdown, table

ROW = Row("square", "stokes", 1000)


def comparison(name: str, ours: float, theirs: float, status: str = SOLVED) -> Comparison:
    peers = [Run("cut", SLOWER, 0.1), Run("wrong", FAILED, 0.1), Run("peer", SOLVED, theirs, megabytes=200.0)]
    return Comparison(name, 1, 1000, "gallery", Run("Pommel", status, ours, megabytes=100.0), peers)


class LinearSolvers:
    """Stands in for the launcher: each solver takes a fixed time for a million unknowns."""

    def __init__(self, **seconds: float) -> None:
        self.seconds = {"Pommel Auto": 1.0, **seconds}
        self.peers = [Contestant(name, "petsc", {}) for name in seconds]
        self.full_runs: list[str] = []

    def unknowns(self, row: Row, ranks: int) -> int:
        return round(1e6 * row.scale) if row.corpus else row.size ** 2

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
        self.assertEqual(CORPUS[0].scaled(0.2).scaled(0.1).source()["scale"], 0.02)
        self.assertAlmostEqual(PROBLEMS["biot"].edge_at(8), PROBLEMS["biot"].edge / 2)


class Variants(unittest.TestCase):
    def test_values_get_their_types(self) -> None:
        parameters = variant("Inner=Exact; Restart=80;Tolerance=1e-9;Pivoting=false;Stride=2,1").settings
        self.assertEqual(repr(list(parameters["parameters"].values())), "['Exact', 80, 1e-09, False, '2,1']")

    def test_each_key_needs_a_value(self) -> None:
        for text in ("", "Inner", "Inner=", "=Exact", "Inner=Exact;"):
            self.assertRaises(ValueError, variant, text)

    def test_a_variant_replaces_its_own_column_and_leaves_the_speedup(self) -> None:
        known = replace(comparison("a", 1, 8), variants=[Run("A=1", SOLVED, 9.0), Run("B=1", SOLVED, 7.0)])
        contest = Contest(LinearSolvers(**{"A=1": 3.0}), 1, math.inf)
        result = contest.with_variants(ROW, known, [variant("A=1")])
        self.assertEqual(([run.seconds for run in result.variants], result.speedup), ([3, 7], 8))
        results = Results(1, {}, [result])
        self.assertIn("| A=1 | B=1 |", markdown(results))
        self.assertEqual(Results.from_json(results.to_json()), results)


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

    def test_the_corpus_repeats_only_shorter_runs(self) -> None:
        solvers = LinearSolvers(peer=5)
        result = Contest(solvers, 3, math.inf).compare(CORPUS[0], 1, solvers.peers)
        self.assertEqual((result.section, len(result.pommel.samples), len(result.peers[0].samples)),
                         ("corpus", 3, 1))

    def test_peers_alone_leave_pommel_for_later(self) -> None:
        solvers = LinearSolvers(peer=4)
        contest = Contest(solvers, 2, math.inf)
        peers = contest.compare(ROW, 1, solvers.peers, with_pommel=False)
        self.assertEqual((solvers.full_runs, peers.lost, mean_speedup([peers])), (["peer"] * 2, False, None))
        self.assertEqual(contest.against(ROW, peers).speedup, 4)

    def test_peers_have_distinct_names(self) -> None:
        for row in CORPUS + GALLERY:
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

    def test_the_corpus_leads_and_maxwell_counts_once(self) -> None:
        ours = Run("Pommel", SOLVED, 1.0, note="gauge: a reason", factored_share=0.125)
        text = markdown(Results(1, {}, [
            comparison("oseen", 1, 1), comparison("maxwell", 1, 4), comparison("maxwell-auxiliary", 1, 9),
            replace(comparison("biot", 1, 3), section="corpus", pommel=ours)]))
        self.assertLess(text.index("## Finite element corpus"), text.index("## Model problems"))
        self.assertIn("without maxwell-auxiliary: 2.00.", text)
        self.assertIn("| gauge | 0.125 |", text)
        self.assertIn("native processor", text)

    def test_bars_are_in_proportion(self) -> None:
        bars = ElementTree.fromstring(chart(self.results, "gallery")).findall("{*}rect")[-2:]
        self.assertAlmostEqual(float(bars[0].attrib["width"]) / float(bars[1].attrib["width"]), 16)

    def test_results_survive_saving(self) -> None:
        self.assertEqual(Results.from_json(self.results.to_json()), self.results)
