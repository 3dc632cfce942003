// What `converged` promises, whatever the scaling and the form of the boundary conditions.

#include <cmath>

#include "support/model.hpp"
#include "support/scaled_systems.hpp"
#include "support/seeds.hpp"

namespace Pommel::Test {
namespace {

using Form = KnownSystem::Boundary;
using Scaling = KnownSystem::Scaling;
using Equations = KnownSystem::Physics;

/// Each run of 112 seeds takes every physics with every form and every scaling.
KnownSystem disguised(unsigned seed, int cells) {
  Random random(seed);
  const double penalty = std::pow(10, std::round(uniform(random, 4, 30)));
  KnownSystem system(static_cast<Equations>(seed % 4), cells, static_cast<Form>(seed / 4 % 4), penalty,
                     random);
  system.scale(static_cast<Scaling>(seed % 7), seed % 3 == 0 ? 4 : 15, random);
  return system;
}

bool warnsOfError(const Report& report) { return mentions(report.warnings, "may be off by"); }

/// Checks the promise, and returns whether the run converged without a warning.
bool keepsThePromise(const KnownSystem& system, const std::string& settings) {
  Report report;
  try {
    const Solution solution = solve(system.k, system.b, Distribution(system.k.size()), parse(settings));
    report = solution.report;
    if (report.converged && !warnsOfError(report)) {
      EXPECT_LT(system.errorOf(solution.x), 1e-4) << settings << '\n' << report;
    }
  } catch (const Error& error) {
    EXPECT_FALSE(settings.empty()) << error.what();
  }
  return report.converged && !warnsOfError(report);
}

TEST(Accuracy, AutoIsRightUnderAnyScalingAndRarelyWarns) {
  const int runs = seedCount(112);
  int good = 0;
  for (int seed = 0; seed < runs; ++seed) {
    SCOPED_TRACE(seed);
    good += keepsThePromise(disguised(seed, 6), "") ? 1 : 0;
  }
  EXPECT_LT(20 * (runs - good), runs);
}

TEST(Accuracy, EachFamilyIsRightOrSaysSo) {
  const std::vector<std::string> families{"Inner=Multigrid",
                                          "Type=gss; Inner=Exact",
                                          "Type=dpss; Inner=Multigrid",
                                          "Type=hss; Alpha=0.1",
                                          "Type=improved-pss; Alpha=1",
                                          "Type=augmented",
                                          "Type=igsi; Inner=Multigrid",
                                          "Type=uzawa; Krylov=BiCGSTAB",
                                          "Type=none"};
  std::vector<int> good(families.size());
  for (unsigned seed = 0; seed < 112; ++seed) {
    SCOPED_TRACE(seed);
    const KnownSystem system = disguised(1000 + seed, 4);
    for (std::size_t f = seed % rankCount(); f < families.size(); f += rankCount())
      good[f] += keepsThePromise(system, families[f] + "; Maximum Iterations=150") ? 1 : 0;
  }
  for (std::size_t f = 0; f < families.size(); ++f) EXPECT_GT(good[f], 0) << families[f];
}

TEST(Accuracy, APoorPreconditionerDoesNotFlatterTheEstimate) {
  // Smoothing alone misses the small eigenvalues of these Schur complements, so the step at which the
  // residual happens to pass decides the error.
  for (int seed = 0; seed < seedCount(120); ++seed) {
    SCOPED_TRACE(seed);
    keepsThePromise(disguised(4 * seed + 3, 4 + seed % 3), "Inner=Multigrid");
  }
}

TEST(Accuracy, EveryFormOfBoundaryValuesCostsTheSame) {
  std::vector<int> iterations;
  for (const auto& [form, penalty] : {std::pair(Form::Eliminated, 1.0),
                                      {Form::IdentityRows, 1},
                                      {Form::ScaledRows, 1e12},
                                      {Form::Penalty, 1e4},
                                      {Form::Penalty, 1e10},
                                      {Form::Penalty, 1e30}}) {
    Random random(1);
    const KnownSystem system(Equations::Stokes, 10, form, penalty, random);
    const Solution solution =
        solve(system.k, system.b, Distribution(system.k.size()), parse("Inner=Multigrid"));
    EXPECT_TRUE(solved(solution));
    EXPECT_TRUE(mentions(solution.report.findings, "30 Dirichlet rows in field 1")) << penalty;
    const double estimate = std::max(solution.report.estimatedErrors[0], solution.report.estimatedErrors[1]);
    EXPECT_LT(std::abs(std::log10(estimate / system.errorOf(solution.x))), 1) << penalty;
    iterations.push_back(solution.report.iterations);
    EXPECT_LE(iterations.back(), iterations.front() + 2) << penalty;
  }
}

/// A load that a pressure balances, but for `share` of the flow sin(i).
Dense hydrostaticState(const Model& stokes, double share) {
  Dense x = sines(stokes.size());
  for (int i = 0; i < stokes.leading(); ++i) x(i) *= share;
  return x;
}

TEST(Accuracy, ASmallFieldIsResolvedAndAZeroOneEnds) {
  const Model stokes("stokes", 24);
  const auto velocity = [&](const Dense& x) { return x.part(0, 0, stokes.leading(), 1); };
  const Dense exact = hydrostaticState(stokes, 1e-9);
  const Solution small = solve(stokes.k, stokes.k.times(exact), stokes.distribution);
  EXPECT_TRUE(solved(small, 60));
  EXPECT_LT(relativeError(velocity(small.x), velocity(exact)), 1e-4);
  EXPECT_FALSE(warnsOfError(small.report));
  const Solution zero = solve(stokes.k, stokes.k.times(hydrostaticState(stokes, 0)), stokes.distribution);
  EXPECT_TRUE(solved(zero, 60));
  EXPECT_TRUE(mentions(zero.report.warnings, "it is zero"));
}

TEST(Accuracy, RefiningKeepsTheKrylovSpace) {
  // GMRES that is never restarted needs no more steps for a residual than any other way to it.
  const Model stokes("stokes", 24);
  const Dense b = stokes.k.times(hydrostaticState(stokes, 1e-5));
  const std::string settings = "Type=rss; Inner=Multigrid; Restart=200; Tolerance=";
  const Solution refined = solve(stokes.k, b, stokes.distribution, parse(settings + "1e-8"));
  ASSERT_LT(refined.residual, 1e-9);
  const Solution direct =
      solve(stokes.k, b, stokes.distribution, parse(text(settings, 1.01 * refined.residual)));
  const std::vector<double>& history = direct.report.history;
  const auto reached =
      std::find_if(history.begin(), history.end(), [&](double r) { return r <= 1.01 * refined.residual; });
  EXPECT_EQ(refined.report.iterations, reached - history.begin());
}

TEST(Accuracy, ALimitOnIterationsDoesNotExcuseAHiddenField) {
  Random random(2);
  const KnownSystem system(Equations::Stokes, 10, Form::Penalty, 1e30, random);
  const Report report =
      solve(system.k, system.b, Distribution(system.k.size()), parse("Inner=Multigrid; Maximum Iterations=2"))
          .report;
  EXPECT_LT(report.relativeResidual, 1e-8);
  EXPECT_FALSE(report.converged);
  EXPECT_TRUE(mentions(report.stopReason, "hide the others"));
}

TEST(Accuracy, RoundingAboveTheToleranceEndsInTheFirstStage) {
  Model stokes("stokes", 24);
  Dense b(stokes.size(), 1);
  stokes.k = stokes.k.changed([](int, int, double value) { return 1e13 * value; });
  stokes.k.rows[100] = {{100, 1.0}};
  b(100) = 1;
  const Report report = solve(stokes.k, b, stokes.distribution).report;
  EXPECT_FALSE(report.converged);
  EXPECT_EQ(report.stages.size(), 1);
  EXPECT_TRUE(mentions(report.stopReason, "x is accurate"));
}

TEST(Accuracy, ASlightCompressibilityFixesTheMeanPressure) {
  Model stokes("stokes", 24);
  Dense exact = sines(stokes.size());
  for (int i = stokes.leading(); i < stokes.size(); ++i) {
    stokes.k.rows[i][i] = -1e-10;
    exact(i) += 1;
  }
  const Solution solution = solve(stokes.k, stokes.k.times(exact), stokes.distribution);
  EXPECT_TRUE(solved(solution, 80));
  EXPECT_LT(relativeError(solution.x, exact), 1e-4);
}

TEST(Accuracy, APreconditionerForOthersWarnsOfUnevenRows) {
  for (const double penalty : {1.0, 1e12}) {
    Random random(3);
    const KnownSystem system(Equations::Stokes, 6, Form::ScaledRows, penalty, random);
    const Distribution rows(system.k.size());
    Solver solver(distribute(system.k, rows));
    EXPECT_TRUE(solver.report().warnings.empty());
    solver.preconditioner();
    EXPECT_EQ(static_cast<bool>(mentions(solver.report().warnings, "may hide a wrong field")), penalty > 1);
  }
}

}  // namespace
}  // namespace Pommel::Test
