// Every inner solver, outer iteration, method and Schur strategy on a small model problem.
#include "pommel/direct/direct.hpp"
#include "support/model.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

TEST(InnerSolvers, WorkByTypeAlone) {
  const Model stokes("stokes", 24);
  const LinearOp k = matrixOp(stokes.k, stokes.distribution, stokes.distribution);
  for (const std::string type : {"Pommel Multigrid", "Pommel Direct", "Pommel MUMPS", "Pommel Krylov",
                                 "MueLu", "Ifpack2", "Belos", "Amesos2"}) {
    SCOPED_TRACE(type);
    if (type == "Pommel MUMPS" && !hasMumps()) continue;
    const Solution solution = stokes.solve(parse("Type=igsi; Inverse Type=In", "In/Type=" + type));
    EXPECT_TRUE(solved(solution, type == "Ifpack2" ? 250 : 40));
    EXPECT_EQ(solution.report.krylov,
              type == "Belos" || type == "Pommel Krylov" ? "flexible GMRES" : "GMRES");

    Solver solver = stokes.solver(parse("Type=igsi; Inverse Type=" + type));
    const Dense expected = applied(*solver.preconditioner(), stokes.distribution, stokes.b);
    for (const ParameterList& library : {asMain("Type=Pommel IGSI; Inverse Type=In", "In/Type=" + type),
                                         asMain("Type=Pommel IGSI; Inverse Type=" + type)})
      EXPECT_LT(
          relativeError(applied(TekoInverse(library, k).op(), {stokes.distribution}, stokes.b), expected),
          0.05);
  }
}

TEST(InnerSolvers, ServeEveryMatrixOfAMethod) {
  const Model stokes("stokes", 12);
  for (const std::string type : {"MueLu", "Ifpack2", "Belos", "Amesos2", "Pommel Direct"}) {
    for (const std::string method : {"rss; Schur=Commutator", "gss; Schur=Product"})
      EXPECT_TRUE(solved(stokes.solve(text("Inverse Type=", type, "; Type=", method)), 200))
          << type << ", " << method;
  }
}

TEST(OuterIterations, AllReachTheTrueResidual) {
  const Model oseen("oseen", 12, withViscosity(0.1));
  for (const auto& [settings, name] :
       std::map<std::string, std::string>{{"", "GMRES"},
                                          {"Restart=5", "GMRES"},
                                          {"Side=Left", "left GMRES"},
                                          {"Side=Left; Restart=8", "left GMRES"},
                                          {"Krylov=FGMRES", "flexible GMRES"},
                                          {"Krylov=BiCGSTAB", "BiCGSTAB"}}) {
    for (const std::string method : {"Type=igsi; Inner=Multigrid;", "Inner=Multigrid;", "Inner=Exact;"}) {
      const Solution solution = oseen.solve(method + settings);
      EXPECT_TRUE(solved(solution, 80)) << method << settings;
      EXPECT_TRUE(mentions(solution.report.krylov, name));
      EXPECT_EQ(solution.report.history.size(), solution.report.iterations + 1);
    }
  }
}

TEST(OuterIterations, GmresMinimisesTheResidualOverTheKrylovSpace) {
  const Saddle s(Pattern::Pair, 1, {true, true, false});
  const Dense b = sines(s.size());
  const Dense images = fromBlocks({{s.k * b, s.k * (s.k * b), s.k * (s.k * (s.k * b))}});
  const double least = relativeError(images * inverse(transpose(images) * images) * transpose(images) * b, b);
  for (const std::string settings : {"", "Side=Left", "Krylov=FGMRES"})
    EXPECT_NEAR(
        solve(s.k, b, Distribution(s.size()), parse("Type=none; Maximum Iterations=3;" + settings)).residual,
        least, 1e-10);
}

TEST(OuterIterations, MinresTakesDefinitePreconditionersOfSymmetricSystems) {
  const Model stokes("stokes", 8);
  const Sparse positive =
      stokes.k.changed([&](int i, int, double value) { return i < stokes.leading() ? value : -value; });
  const Sparse negative = stokes.k.changed([](int, int, double value) { return -value; });
  for (const std::string settings :
       {"", "Inner=Multigrid", "Type=igsi; Beta=0", "Type=augmented; Preset=Greif-Schotzau"}) {
    for (const Sparse& k : {stokes.k, positive, negative})
      EXPECT_TRUE(solved(
          solve(k, k.times(sines(k.size())), stokes.distribution, parse("Krylov=MINRES;" + settings)), 80))
          << settings;
  }
  EXPECT_TRUE(solved(Model("maxwell", 6).solve("Krylov=MINRES"), 10));
  EXPECT_TRUE(solved(Model("stokes", 4).solve("Krylov=MINRES; Type=none")));
}

TEST(OuterIterations, MinresRefusesTheRestWithTheReason) {
  const Model stokes("stokes", 6);
  EXPECT_TRUE(refuses([] { Model("oseen", 6).solve("Krylov=MINRES"); }, "needs a symmetric matrix"));
  for (const std::string settings : {"Type=ss", "Type=uzawa", "Type=igsi; Beta=1", "Type=augmented; Eta=1"})
    EXPECT_TRUE(refuses([&] { stokes.solve("Krylov=MINRES;" + settings); },
                        "symmetric positive definite preconditioner"))
        << settings;
  EXPECT_TRUE(
      refuses([&] { stokes.solve("Krylov=MINRES; Type=igsi; Inverse Type=Belos"); }, "fixed preconditioner"));
}

const std::vector<std::string> pairMethods{
    "auto",         "ss",           "rss",       "gss",  "dpss", "hss",      "deteriorated-pss",
    "improved-pss", "improved-hss", "augmented", "igsi", "gsi",  "sor-like", "gaor",
    "gsor",         "uzawa"};

TEST(Methods, ConvergeAsStationaryIterations) {
  const Model stokes("stokes", 4);
  // Estimating shifts takes thousands of tiny steps, which are slow on ranks that share cores.
  const std::vector<std::string> fewer{"auto", "uzawa", "augmented", "dpss; Alpha=1"};
  for (const std::string& method : rankCount() == 1 ? pairMethods : fewer) {
    if (method == "rss") continue;
    EXPECT_TRUE(solved(stokes.solve("Krylov=Stationary; Type=" + method))) << method;
  }
  const Solution relaxed = stokes.solve("Krylov=Stationary; Type=rss; Alpha=1; Maximum Iterations=20");
  EXPECT_TRUE(failed(relaxed, "limit"));
  EXPECT_TRUE(mentions(relaxed.report.warnings, "eigenvalue -1"));
}

TEST(Methods, ConvergeWithMultigrid) {
  const Model stokes("stokes", 18);
  for (const std::string& method : pairMethods) {
    const bool alternating =
        method.find("hss") != std::string::npos || method.find("-pss") != std::string::npos;
    EXPECT_TRUE(solved(stokes.solve("Inner=Multigrid; Type=" + method), alternating ? 150 : 45)) << method;
  }
  EXPECT_TRUE(solved(stokes.solve("Inner=Multigrid; Type=gss; Application=Constraints First"), 300));
}

TEST(Methods, ConvergeWithMultigridOnThreeFields) {
  for (const double viscosity : {1.0, 0.01}) {
    const Model arrow("stokes-arrow", 24, withViscosity(viscosity));
    for (const std::string method : {"auto", "ss", "rss", "dpss"})
      EXPECT_TRUE(solved(arrow.solve("Inner=Multigrid; Type=" + method), 40)) << method;
  }
  const Model chain("stokes-chain", 64);
  for (const std::string method : {"auto", "ss", "rss", "gss"})
    EXPECT_TRUE(solved(chain.solve("Inner=Multigrid; Type=" + method), 10)) << method;
}

TEST(Methods, AugmentationInEveryForm) {
  Gallery::Options options = withAuxiliary();
  options.rhs = "random";
  const Model maxwell("maxwell", 16, options);
  EXPECT_TRUE(solved(maxwell.solve("Type=augmented; Inner=Exact; Weight=Identity; Eta=2"), 2));
  for (const std::string form : {"RefMaxwell", "Auxiliary Space"})
    EXPECT_TRUE(solved(maxwell.solve("Type=augmented; Inner=Multigrid; Form=" + form), 45)) << form;
  EXPECT_TRUE(solved(Model("oseen", 32).solve("Type=augmented; Inner=Multigrid"), 50));
}

TEST(SchurStrategies, ServeEveryFamily) {
  Gallery::Options options = taylorHood();
  options.auxiliary = true;
  for (const Model& model : {Model("stokes", 12, withAuxiliary()), Model("stokes", 6, options)}) {
    for (const std::string strategy : {"Diagonal", "Product", "Commutator", "Supplied", "Fitted"}) {
      for (const std::string method : {"gss; Schur=", "dpss; Weight=", "igsi; Weight=", "augmented; Weight="})
        EXPECT_TRUE(solved(model.solve(text("Inner=Multigrid; Type=", method, strategy)), 120))
            << method << strategy;
    }
  }
}

}  // namespace
}  // namespace Pommel::Test
