// Trilinos's inner solvers, and data that is supplied in part.
#include "pommel/interop/tpetra.hpp"
#include "pommel/inverse/near_null_space.hpp"
#include "support/model.hpp"
#include "support/truss.hpp"

namespace Pommel::Test {
namespace {

TEST(MueLuInside, ServesEveryInnerSolve) {
  for (const Model& model : {Model("stokes", 32), Model("stokes", 12, taylorHood()), Model("brinkman", 32),
                             Model("oseen", 32), Model("stokes-arrow", 24), Model("stokes-chain", 24)}) {
    SCOPED_TRACE(model.problem.description);
    const Solution solution = model.solve("Inner=MueLu");
    EXPECT_TRUE(solved(solution, 60));
    EXPECT_TRUE(mentions(solution.report.tree, "MueLu"));
    for (const std::string own : {"multigrid", "KLU", "MUMPS"})
      EXPECT_FALSE(mentions(solution.report.tree, own));
  }
}

TEST(MueLuInside, ThePapersFormsConverge) {
  for (const auto& [method, problem] : {std::pair("dpss", "stokes-arrow"), {"gss", "stokes-chain"}}) {
    const Model model(problem, 32);
    for (const std::string settings :
         {"Inner=MueLu; Application=Factor Product",
          "Inner=MueLu; Application=Factor Product; Krylov=BiCGSTAB",
          "Inner=MueLu; Application=Constraints First", "Inner=Multigrid; Application=Constraints First"})
      EXPECT_TRUE(solved(model.solve(text("Type=", method, ";", settings)), 40))
          << method << ": " << settings;
  }
}

TEST(MueLuInside, Amesos2CountsAsFactored) {
  const Model stokes("stokes", 8);
  const Report report = stokes.solver(parse("Type=rss; Schur=Diagonal; Inverse Type=Amesos2")).report();
  EXPECT_DOUBLE_EQ(report.factoredShare, 1.0 * stokes.leading() / stokes.size());
}

constexpr Truss square{2, 24, 24};

TEST(MueLuInside, GetsTheRigidBodyModes) {
  const Sparse a = square.free();
  const Distribution rows = square.slabs(2);
  const RCP<CrsMatrix> matrix = distribute(a, rows);
  const auto modeCount = [&](int perNode) {
    Auxiliary auxiliary;
    if (perNode > 0)
      auxiliary.setVectors("Coordinates", square.slabs(perNode).scatter(square.positions(perNode)));
    const MatrixPtr view = viewOf(*matrix);
    const std::vector<Vector> modes = nearNullSpace(*view, Requests(auxiliary.handler(), world()));
    for (const Vector& mode : modes) {
      const Values own = copyToHost(mode);
      const Dense whole = rows.allRows({own.begin(), own.end()}, 1);
      EXPECT_LT(frobenius(a.times(whole)), 1e-12 * frobenius(whole));
    }
    return modes.size();
  };
  EXPECT_EQ(modeCount(0), 2U);
  EXPECT_EQ(modeCount(1), 3U);
  EXPECT_EQ(modeCount(2), 3U);
}

TEST(MueLuInside, SolvesCoupledComponents) {
  const Sparse a = square.cantilever();
  EXPECT_TRUE(solved(solve(a, sines(a.size()), Distribution(a.size()), parse("Inner=MueLu")), 40));
}

TEST(SuppliedData, InPartMakesNoMethodWorse) {
  const Model maxwell("maxwell", 12, withAuxiliary());
  for (const std::string type : {"auto", "augmented", "gauge", "ss"}) {
    const ParameterList settings = parse("Type=" + type);
    const int without = solve(maxwell.k, maxwell.b, maxwell.distribution, settings).report.iterations;
    for (const std::string name : {"Discrete Gradient", "Mass Matrix"}) {
      const Solver::Handler handler =
          Auxiliary().setMatrix(name, maxwell.problem.matrices.at(name)).handler();
      EXPECT_TRUE(solved(solve(maxwell.k, maxwell.b, maxwell.distribution, settings, handler), without))
          << type << " with the " << name;
    }
    if (type == "ss") {
      EXPECT_TRUE(solved(maxwell.solve(settings), without));
    }
  }
}

}  // namespace
}  // namespace Pommel::Test
