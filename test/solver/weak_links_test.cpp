// Parts that are almost cut off, whose error no residual shows.

#include <cmath>

#include "support/checks.hpp"
#include "support/seeds.hpp"
#include "support/weak_systems.hpp"

namespace Pommel::Test {
namespace {

/// Zero, noise, a large constant pressure, or the solution with half of its pressures a little off.
Dense poorGuess(const WeakSystem& system, Random& random) {
  const auto kind = random() % 6;
  const double size = std::pow(10, uniform(random, 0, 12));
  Dense guess = kind == 0 ? size * randomDense(system.k.size(), 1, random)
                          : (kind == 1 ? system.x : Dense(system.k.size(), 1));
  for (int i = system.leading; i < system.k.size(); ++i)
    guess(i) += kind == 2 ? size : (kind == 1 ? system.x(i) * (i % 2) * 1e-3 : 0);
  return guess;
}

Solution solveFrom(const WeakSystem& system, const Dense& guess, const std::string& settings) {
  const Distribution rows(system.k.size());
  Solver solver(distribute(system.k, rows), parse(settings));
  return solveWith(solver, system.k, system.b, rows, guess);
}

/// Checks the promise, and returns whether the run converged without a warning.
bool isRightOrSaysSo(const WeakSystem& system, const Solution& solution, double tolerance) {
  const Report& report = solution.report;
  const std::array<double, 2> errors = system.errorsOf(solution.x);
  for (std::size_t f = 0; f < 2 && report.converged; ++f) {
    if (mentions(report.warnings, text("field ", f + 1, " may be off by"))) {
      EXPECT_LT(std::abs(std::log10(report.estimatedErrors.at(f) / errors[f])), 2) << errors[f] << '\n'
                                                                                   << report;
    } else {
      EXPECT_LT(errors[f], 1e4 * tolerance) << "field " << f + 1 << '\n' << report;
    }
  }
  return report.converged && !mentions(report.warnings, "may be off by");
}

TEST(WeakLinks, EachConvergedRunIsRightOrSaysHowFarOffItIs) {
  const int seeds = seedCount(24);
  const std::vector<std::string> others{"Inner=Multigrid", "Type=rss; Inner=Multigrid", "Inner=Exact",
                                        "Type=dpss; Inner=Multigrid; Krylov=BiCGSTAB",
                                        "Type=gss; Inner=Exact"};
  int good = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const double contrast = std::pow(10, 12 - static_cast<int>(random() % 10));
    const double tolerance = std::pow(10, -6 - static_cast<int>(random() % 4));
    const WeakSystem system(static_cast<WeakSystem::Link>(seed % 4), 20 + seed % 7, contrast, random);
    const Dense guess = poorGuess(system, random);
    const std::string common = text("Tolerance=", tolerance);
    const Solution automatic = solveFrom(system, guess, common);
    good += isRightOrSaysSo(system, automatic, tolerance) ? 1 : 0;
    const std::string other = common + "; Maximum Iterations=300; " + others[seed % others.size()];
    SCOPED_TRACE(other);
    isRightOrSaysSo(system, solveFrom(system, guess, other), tolerance);
  }
  EXPECT_LT(20 * (seeds - good), seeds);
  RecordProperty("withoutWarning", good);
}

TEST(WeakLinks, MultigridCorrectsTheLevelBehindASeal) {
  for (const unsigned seed : {1, 2, 3}) {
    Random random(seed);
    const WeakSystem system(WeakSystem::Link::Seal, 24, 1e10, random);
    const Solution solution = solveFrom(system, {}, "Inner=Multigrid");
    EXPECT_TRUE(solved(solution, 150));
    EXPECT_TRUE(solution.report.warnings.empty()) << solution.report;
    EXPECT_LT(system.errorsOf(solution.x)[1], 1e-4);
    EXPECT_EQ(solution.report.nullity, static_cast<int>(system.closedParts.size()));
  }
}

TEST(WeakLinks, AUnitForEachUnknownHidesNoPocket) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const WeakSystem system(WeakSystem::Link::Pocket, 22, 1e9, random);
    Dense units = randomDense(system.k.size(), 1, random);
    for (double& unit : units.values()) unit = std::pow(3, unit);
    // The null vector of a closed part is removed in the scaled units, which shifts only that part's level.
    const auto unit = [&](int i, bool isRow) { return seed % 3 == (isRow ? 1 : 2) ? 1 : units(i); };
    WeakSystem scaled = system;
    scaled.k =
        system.k.changed([&](int i, int j, double value) { return unit(i, true) * value * unit(j, false); });
    for (int i = 0; i < system.k.size(); ++i) scaled.b(i) *= unit(i, true);
    Solution solution = solveFrom(scaled, {}, "");
    for (int i = 0; i < system.k.size(); ++i) solution.x(i) *= unit(i, false);
    EXPECT_TRUE(isRightOrSaysSo(system, solution, 1e-8)) << solution.report;
  }
}

}  // namespace
}  // namespace Pommel::Test
