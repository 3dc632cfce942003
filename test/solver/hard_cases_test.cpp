// The hard cases under POMMEL_TEST_DATA, each with the outcome that its description asks for.

#include <fstream>

#include "pommel/io/files.hpp"
#include "support/checks.hpp"
#include "support/weak_systems.hpp"

namespace Pommel::Test {
namespace {

class HardCase : public testing::Test {
 protected:
  void SetUp() override {
    const char* data = std::getenv("POMMEL_TEST_DATA");
    if (data == nullptr || *data == '\0') GTEST_SKIP() << "POMMEL_TEST_DATA is not set";
    root_ = text(data, "/cases/");
  }

  Report run(const std::string& name, const std::string& settings = "", bool fromGuess = false) {
    folder_ = root_ + name + "/";
    const RCP<const CrsMatrix> k = IO::readSystem(folder_ + "K.mtx.gz", world());
    Solver solver(k, parse(settings));
    const Distribution rows(solver.map());
    const RCP<MultiVector> x =
        fromGuess ? IO::readVectors(folder_ + "guess.mtx.gz", rows.map) : rows.scatter(Dense(rows.size(), 1));
    Report report = solver.solve(*IO::readVectors(folder_ + "b.mtx.gz", rows.map), *x);
    x_ = rows.gather(*x);
    return report;
  }

  /// The largest relative error of a field of the latest run. Pressures from `firstPressure` on count up to a
  /// constant in each connected part.
  double error(int firstPressure = -1) const {
    const Distribution whole(x_.rows(), self());
    Dense right = whole.gather(*IO::readVectors(folder_ + "x_right.mtx.gz", whole.map));
    if (firstPressure >= 0) {
      const Sparse k(*IO::readSystem(folder_ + "K.mtx.gz", self()));
      for (const std::vector<int>& part : findClosedParts(k, firstPressure)) {
        double shift = 0;
        for (const int i : part) shift += (x_(i) - right(i)) / static_cast<double>(part.size());
        for (const int i : part) right(i) += shift;
      }
    }
    std::ifstream info(folder_ + "info.json");
    for (std::string word; info >> word && word != "\"fields\":";) continue;
    info.ignore(8, '{');
    double worst = 0;
    std::string name;
    for (int first = 0, size = 0; first < x_.rows() && info >> name >> size; first += size, info.ignore())
      worst = std::max(worst, relativeError(x_.part(first, 0, size, 1), right.part(first, 0, size, 1)));
    EXPECT_GT(worst, 0);
    return worst;
  }

 private:
  std::string root_;
  std::string folder_;
  Dense x_;
};

TEST_F(HardCase, ConvergesToTheRightSolution) {
  for (const char* name : {"penalty-1e30", "penalty-1e8", "si-microchannel", "xml-darcy", "hydrostatic",
                           "ipm-1e20", "kkt-meyer"}) {
    EXPECT_TRUE(run(name).converged) << name;
    EXPECT_LT(error(), 1e-4) << name;
  }
  EXPECT_TRUE(run("kkt-batch").converged);
  EXPECT_LT(error(), 1e-2);
}

TEST_F(HardCase, IsRightBehindAWeakLink) {
  for (const auto& [name, tolerance, firstPressure] : {std::tuple("brinkman-pocket", 1e-8, -1),
                                                       {"darcy-seal", 1e-8, -1},
                                                       {"narrow-neck", 1e-5, 7545},
                                                       {"pore-space", 1e-4, 9639}}) {
    const Report report = run(name, text("Tolerance=", tolerance));
    EXPECT_TRUE(report.converged && report.warnings.empty()) << report;
    EXPECT_LT(error(firstPressure), std::min(1e4 * tolerance, 0.1)) << name;
  }
}

TEST_F(HardCase, RaisesNoFalseAlarm) {
  const Report lid = run("stiff-lid", "Tolerance=1e-6");
  EXPECT_TRUE(lid.converged && lid.warnings.empty()) << lid;
  EXPECT_LT(std::abs(std::log10(std::max(lid.estimatedErrors[0], lid.estimatedErrors[1]) / error())), 2);
  for (const char* name : {"tiny-zero-diagonal", "kkt-dallas", "kkt-ceri"}) {
    const Report report = run(name);
    EXPECT_TRUE(report.converged && report.nullity == 0) << report;
    EXPECT_LT(error(), 1e-4) << name;
  }
}

TEST_F(HardCase, APoorGuessDoesNoHarm) {
  const int fromZero = run("guess-offset").iterations;
  const Report report = run("guess-offset", "", true);
  EXPECT_TRUE(report.converged && report.iterations <= fromZero + 2) << report;
  EXPECT_LT(error(), 1e-4);
}

TEST_F(HardCase, NamedMethodsAreRightOnDarcyFlow) {
  for (const std::string method : {"rss", "gss", "dpss", "igsi", "hss", "improved-pss"}) {
    EXPECT_TRUE(run("xml-darcy", "Inner=Multigrid; Type=" + method).converged) << method;
    EXPECT_LT(error(), 1e-4) << method;
  }
}

TEST_F(HardCase, MultipliersAreSolvedByMultigrid) {
  for (const char* name : {"slip-multipliers", "rigid-multipliers", "tied-3d"}) {
    const Report report = run(name, "Inner=Multigrid");
    EXPECT_TRUE(report.converged && report.iterations <= 100 && report.stages.size() == 1) << report;
    EXPECT_TRUE(mentions(report.tree, "multigrid"));
  }
}

TEST_F(HardCase, SaysWhatIsWrong) {
  const Report ice = run("row-dirichlet-ice");
  EXPECT_TRUE(mentions(ice.stopReason, "x is accurate"));
  EXPECT_EQ(ice.stages.size(), 1);
  for (const char* name : {"floating-free", "floating-drift"}) {
    const Report report = run(name);
    EXPECT_TRUE(report.converged) << name;
    EXPECT_EQ(report.nullity, 3) << name;
  }
  EXPECT_TRUE(mentions(run("floating-unbalanced").stopReason, "the solution is for the rest"));
  EXPECT_LT(run("conflicting-constraints").relativeResidual, 3e-10);
}

}  // namespace
}  // namespace Pommel::Test
