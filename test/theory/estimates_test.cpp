// Estimated parameters need at most 1.25 times, or two more than, the iterations of the best point of a
// sweep. POMMEL_SWEEP_SIZE sets the problems' size, and prints the counts.
#include <iostream>

#include "support/model.hpp"

namespace Pommel::Test {
namespace {

struct Family {
  std::string method;
  std::string problem;
  std::vector<std::string> keys;
  /// Shifts are swept over decades, and relaxation parameters in small steps.
  bool decades;
};

const std::vector<Family> families{{"ss", "stokes-chain", {"Alpha"}, true},
                                   {"rss", "stokes-chain", {"Alpha"}, true},
                                   {"gss", "stokes-chain", {"Alpha", "Beta"}, true},
                                   {"dpss", "stokes-arrow", {"Alpha"}, true},
                                   {"hss", "stokes", {"Alpha"}, true},
                                   {"deteriorated-pss", "oseen", {"Alpha"}, true},
                                   {"improved-pss", "oseen", {"Alpha"}, true},
                                   {"improved-hss", "oseen", {"Alpha"}, true},
                                   {"augmented", "maxwell", {"Eta"}, true},
                                   {"igsi", "stokes", {"Alpha", "Beta", "Gamma"}, false},
                                   {"gsi", "stokes", {"Alpha", "Beta"}, false},
                                   {"sor-like", "stokes", {"Omega"}, false},
                                   {"gaor", "stokes", {"Omega", "Tau"}, false},
                                   {"gsor", "stokes", {"Omega", "Tau"}, false},
                                   {"uzawa", "stokes", {"Tau"}, false}};

std::vector<double> factorsOf(const Family& family) {
  if (family.keys.size() == 3) return {0.6, 0.8, 1, 1.25, 1.6};
  if (!family.decades) return {0.5, 0.7, 0.85, 1, 1.2, 1.4, 2};
  if (family.keys.size() > 1) return {1e-4, 1e-2, 0.1, 0.3, 1, 3, 10, 1e2, 1e4};
  return {1e-6, 1e-4, 1e-3, 1e-2, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 1.4, 2, 3, 5, 10, 30, 1e2, 1e3, 1e4, 1e6};
}

void expectNearTheBest(const Family& family, const std::string& krylov) {
  const char* size = std::getenv("POMMEL_SWEEP_SIZE");
  // The chain is so badly scaled that a stationary iteration takes thousands of steps even on a tiny grid.
  const bool slow = krylov == "Stationary" && family.problem == "stokes-chain";
  const int cells = size != nullptr ? std::stoi(size) : 4;
  // The Maxwell problem's own right-hand side takes one step for any parameter.
  Gallery::Options options;
  if (family.problem == "maxwell") options.rhs = "random";
  const Model model(family.problem, slow ? std::min(cells / 2, 4) : cells, options);
  ParameterList list =
      parse(text("Inner=Exact; Type=", family.method, "; Krylov=", krylov)).set("Maximum Iterations", 20000);
  const Solution estimated = model.solve(list);
  ASSERT_TRUE(solved(estimated, 20000)) << family.method;
  // The sweep is centred on the estimate, so it must use the same units.
  for (const auto& [key, value] : estimated.report.parameters) {
    if (key == "Equilibrate") setValue(list, key, value);
  }

  const std::vector<double> factors = factorsOf(family);
  const auto points = static_cast<std::size_t>(std::pow(factors.size(), family.keys.size()));
  int best = estimated.report.iterations;
  std::string where = " the estimate";
  for (std::size_t point = 0; point < points; ++point) {
    std::string values;
    std::size_t digits = point;
    for (const std::string& key : family.keys) {
      list.set(key, factors[digits % factors.size()] * parameter(estimated.report, key));
      values += text(" ", key, " x ", factors[digits % factors.size()]);
      digits /= factors.size();
    }
    const Report report = model.solve(list.set("Maximum Iterations", best - 1)).report;
    if (!report.converged) continue;
    best = report.iterations;
    where = values;
  }
  const std::string counts =
      text(family.method, ", ", krylov, ": ", estimated.report.iterations, " against ", best, " at", where);
  if (size != nullptr) std::cout << counts << std::endl;
  EXPECT_LE(estimated.report.iterations, std::max(1.25 * best, best + 2.0)) << counts;
}

TEST(Estimates, SuitGmres) {
  for (const Family& family : families) expectNearTheBest(family, "GMRES");
}

TEST(Estimates, SuitTheStationaryIteration) {
  for (const Family& family : families) {
    // Its iteration matrix has the eigenvalue −1 for any shift.
    if (family.method != "rss") expectNearTheBest(family, "Stationary");
  }
}

}  // namespace
}  // namespace Pommel::Test
