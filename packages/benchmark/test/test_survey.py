"""The survey's draws and goals, and the conclusions of other sections. None of it needs NumPy."""
import math
import unittest
from collections import Counter
from dataclasses import replace

from pommel_benchmark import duel
from pommel_benchmark.plain_peers import Traits, mumps_attempts
from pommel_benchmark.results import FAILED, SLOWER, SOLVED, Comparison, Results, Run
from pommel_benchmark.rows import survey_rows
from pommel_benchmark.summaries import costs_in_products, disguise_line, disguises_summary, structure_summary
from pommel_benchmark.survey.draws import DISGUISE_NAMES, PHYSICS, PLAIN, draws
from pommel_benchmark.survey.shares import shares, verdict
from pommel_benchmark.tables import markdown


def outcome(dimension=3, status=SOLVED, seconds=1.0, steps=20, factored=0.0, mumps=SOLVED):
    ours = Run("Pommel", status, seconds, iterations=steps, factored_share=factored, note="rss: a reason")
    return Comparison("a_draw", 1, 1000, "survey", ours, [Run("MUMPS", mumps, 4.0)],
                      facts={"seed": 2, "dimension": dimension, "description": "its recipe"})


def met(comparisons):
    return [share.met for share in shares(comparisons)]


class Draws(unittest.TestCase):
    def test_a_draw_depends_on_its_seed_and_number_alone(self):
        self.assertEqual(draws(2, 7), draws(2)[:7])
        self.assertFalse({one.description for one in draws(1)} & {one.description for one in draws(2)})

    def test_each_round_has_every_physics_in_both_dimensions(self):
        counts = Counter((one.physics, one.dimension) for one in draws(2, 52))
        self.assertEqual(counts, {(physics, dimension): 2 for physics in PHYSICS for dimension in (2, 3)})

    def test_a_survey_is_half_3d_and_spans_the_sizes(self):
        drawn = draws(2)
        self.assertEqual(Counter(one.dimension for one in drawn), {2: 75, 3: 75})
        sizes = sorted(one.unknowns for one in drawn)
        self.assertTrue(20_000 <= sizes[0] < 25_000 and 35_000 < sizes[75] < 55_000 < sizes[-1] <= 100_000)

    def test_meshes_disguises_and_linearisations_vary(self):
        def seen(key):
            return {one.choices[key] for one in draws(2) if key in one.choices}

        self.assertEqual(seen("mesh"), {"regular", "graded", "stretched"})
        self.assertEqual(seen("disguise"), {PLAIN, *DISGUISE_NAMES})
        self.assertEqual(seen("linearisation"), {"Picard", "Newton"})
        self.assertLessEqual(max(seen("Re")), 1000)

    def test_a_singular_matrix_never_gets_errors_in_its_entries(self):
        self.assertFalse([one for one in draws(2, 2000)
                          if one.singular and one.choices["disguise"] == "differenced"])


class Shares(unittest.TestCase):
    def test_one_failure_misses_the_first_goal(self):
        for status in (FAILED, SLOWER):
            self.assertEqual(met([outcome()] * 99 + [outcome(status=status)]), [False, True, True])

    def test_nine_in_ten_3d_systems_must_iterate(self):
        good = [outcome(steps=80, factored=0.19)] * 9 + [outcome(dimension=2, factored=1.0)] * 30
        for bad in (outcome(steps=81), outcome(factored=0.2)):
            self.assertEqual(met([*good, bad]), [True, True, True])
            self.assertEqual(met([*good, bad, bad]), [True, False, True])

    def test_nineteen_in_twenty_must_keep_pace(self):
        good = [outcome(seconds=5.0)] * 19
        for bad in (outcome(seconds=5.1), outcome(mumps=FAILED)):
            self.assertEqual(met([*good, bad]), [True, True, True])
            self.assertEqual(met([*good, bad, bad]), [True, True, False])

    def test_the_report_has_each_draw_and_the_shares(self):
        results = Results(1, {}, [outcome(), replace(outcome(2, mumps=FAILED), row="b_draw")])
        text = markdown(results)
        self.assertIn("| a_draw | 1,000 | 1.00 s | 20 | rss | 0.00 | 4.00 s | 0.250 |", text)
        self.assertIn("MUMPS did not solve: b_draw.", text)
        self.assertIn("time: 1 of 2 (50.0%, goal 95%, missed)", verdict(results.comparisons))
        self.assertEqual(Results.from_json(results.to_json()), results)


class ScriptedRunner:
    def __init__(self, *statuses):
        self.statuses, self.limits = list(statuses), []

    def unknowns(self, row, ranks):
        return 1000

    def run(self, contestant, row, ranks, limit=math.inf):
        self.limits.append(limit)
        return Run(contestant.name, self.statuses.pop(0), 7.0)


class Duel(unittest.TestCase):
    row = survey_rows(draws(2, 1))[0]
    attempts = mumps_attempts(Traits(3, True, False))

    def test_mumps_tries_again_only_after_a_failure(self):
        known = duel.reference(ScriptedRunner(FAILED, SOLVED), self.row, self.attempts)
        self.assertEqual((len(known.peers), known.best.name), (2, self.attempts[1].name))

    def test_pommel_is_cut_off_by_the_time_of_mumps(self):
        runner = ScriptedRunner(SOLVED, SOLVED, SOLVED)
        known = duel.reference(runner, self.row, self.attempts)
        for exhaustive in (False, True):
            self.assertTrue(duel.challenged(runner, self.row, known, exhaustive).pommel.solved)
        self.assertEqual(runner.limits, [math.inf, 70, math.inf])


class Summaries(unittest.TestCase):
    def test_a_disguise_may_cost_a_few_steps_but_no_factorisation(self):
        plain = Run("Pommel", SOLVED, iterations=20, factored_share=0.02)
        runs = [replace(plain, iterations=29, factored_share=0.05), replace(plain, iterations=30),
                replace(plain, iterations=2, factored_share=1.0), replace(plain, status=FAILED)]
        lines = [disguise_line("units", run, plain) for run in runs]
        self.assertEqual([line["Goal"] for line in lines], ["met", "missed", "missed", "missed"])
        self.assertTrue(disguises_summary([disguise_line(PLAIN, plain, plain), *lines]).startswith("1 of 4 "))

    def test_phases_are_counted_in_products(self):
        phases = [{"name": name, "seconds": seconds}
                  for name, seconds in (("structure", 2), ("diagnosis", 1), ("set-up of rss", 5))]
        lines = [costs_in_products({"phases": phases, "setup_seconds": 8, "solve_seconds": 10,
                                    "product_seconds": product}) for product in (1, 0.25)]
        others = [{"Failure": "it did not converge"}, {**lines[0], "Share factored": 1.0}]
        self.assertIn("structure 4.0, diagnosis 2.0, both 6.0, other set-up 10.0, iteration 20.0, "
                      "set-up 16.0, whole solve 36.0", structure_summary([*lines, *others]))
