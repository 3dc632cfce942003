// Bad input gets the same clear error on every rank, and a failed solve says so.
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "pommel/solver/parameters.hpp"
#include "support/model.hpp"
#include "support/saddle.hpp"

namespace Pommel::Test {
namespace {

class Errors : public testing::Test {
 protected:
  testing::AssertionResult refused(const ParameterList& list, const std::string& words) const {
    return refuses([&] { solve(s.k, b, rows, list); }, words);
  }
  testing::AssertionResult refused(const std::string& settings, const std::string& words) const {
    return refused(parse(settings), words);
  }
  testing::AssertionResult refusedByTeko(const ParameterList& library, const std::string& words) const {
    return refuses([&] { TekoInverse(library, s.blocked(s.k, s.evenFields())); }, words);
  }
  static bool onLastRank() { return rank() + 1 == rankCount(); }

  Saddle s{Pattern::Pair, 1};
  Distribution rows{s.size()};
  Dense b = sines(s.size());
};

TEST_F(Errors, MisspeltNamesGetTheNearest) {
  EXPECT_TRUE(refused("Type=gss; Alpah=1", "Did you mean \"Alpha\""));
  EXPECT_TRUE(refused("Tolerence=1e-6", "Did you mean \"Tolerance\""));
  EXPECT_TRUE(refused("Type=Pommel DPPS", "Did you mean \"Pommel DPSS\""));
  EXPECT_TRUE(refused("Inner=Multigird", "Did you mean \"Multigrid\""));
  EXPECT_TRUE(refused(parse("Inverse Type=AMG", "AMG/Type=MueLoo"), "Did you mean \"MueLu\""));
  EXPECT_TRUE(refused(parse("Inverse Type=AMG", "AMG/Type=Pommel Multigrid; AMG/Sweep=2"),
                      "Did you mean \"Sweeps\""));
  EXPECT_TRUE(refusedByTeko(asMain("Type=Pommel GSS; Betta=1"), "Did you mean \"Beta\""));
  EXPECT_TRUE(refuses([] { Auxiliary().setVectors("Nullspace", {}); }, "Did you mean \"Null Space\""));
}

TEST_F(Errors, AnInnerTypeIsCheckedEvenIfItsBlockIsDiagonal) {
  EXPECT_TRUE(refused(parse("Type=igsi; Weight=Identity; Inverse Type 2=AMG", "AMG/Type=MueLoo"),
                      "Did you mean \"MueLu\""));
}

TEST_F(Errors, ValuesOutOfRange) {
  EXPECT_TRUE(refused("Type=ss; Alpha=-1", "\"Alpha\" must be a number > 0, not -1"));
  EXPECT_TRUE(refused("Type=ss; Alpha=0,5", "\"Alpha\" must be a number"));
  EXPECT_TRUE(refused(parse("Type=ss").set("Alpha", std::nan("")), "\"Alpha\" must be a number"));
  EXPECT_TRUE(refused("Restart=2.5", "\"Restart\" must be an integer"));
  EXPECT_TRUE(refused("Type=augmented; Epsilon=0", "other than 0"));
  EXPECT_TRUE(refused("Type=igsi; Weight=Supplied", "\"Pressure Mass Matrix\""));
  EXPECT_TRUE(refused("Krylov=BiCGSTAB; Side=Left", "left preconditioning"));
}

TEST_F(Errors, AnIntegerServesAsADouble) {
  EXPECT_EQ(parameter(solve(s.k, b, rows, parse("Type=ss").set("Alpha", 2)).report, "Alpha"), 2);
}

TEST_F(Errors, LabelsThatAreMissingOrReferToThemselves) {
  EXPECT_TRUE(refused(parse("Inverse Type=Velocty", "Velocity/Type=MueLu"), "Did you mean \"Velocity\""));
  EXPECT_TRUE(
      refused(parse("Inverse Type=A",
                    "A/Type=Pommel Krylov; A/Use Preconditioner=B; B/Type=Pommel SS; B/Inverse Type=A"),
              "A -> B -> A"));
  EXPECT_TRUE(refused(parse("Inverse Type=A", "A/Sweeps=1"), "needs a string \"Type\""));
  EXPECT_TRUE(refusedByTeko(asMain("Type=Pommel SS; Inverse Type=Main"), "refers to itself"));
  EXPECT_TRUE(
      refusedByTeko(asMain("Type=Pommel SS; Inverse Type 1=Absent"), "unknown inverse label \"Absent\""));
  EXPECT_TRUE(refusedByTeko(asMain("Type=Pommel Krylov; Use Preconditioner=Main"), "refers to itself"));
}

TEST_F(Errors, MalformedXml) {
  std::string path = std::filesystem::temp_directory_path() / text("pommel-", getpid(), ".xml");
  broadcast(world(), 0, path);
  const auto read = [&](const std::string& content) {
    if (rank() == 0) std::ofstream(path) << content;
    return readXml(path, world());
  };
  const ParameterList list =
      parse("Type=a <\"name\"> & more; Inner/Key=value").set("Alpha", 0.1 + 0.2).set("Flag", true);
  EXPECT_TRUE(Teuchos::haveSameValues(read(toXml(list)), list));
  const std::u16string wide =
      u"\uFEFF<ParameterList><Parameter name='a' type='string' "
      u"value='\u00E9\u20AC\U0001D6FC'/></ParameterList>";
  EXPECT_EQ(read({reinterpret_cast<const char*>(wide.data()), 2 * wide.size()}).get<std::string>("a"),
            "\u00E9\u20AC\U0001D6FC");
  for (const std::string content :
       {"<ParameterList><Parameter name=\"a\"", "<ParameterList>", "Alpha = 1", "<a></a>",
        R"(<ParameterList><Parameter name="a" type="doubel" value="1"/></ParameterList>)",
        R"(<ParameterList><Parameter name="a" type="double" value="0,5"/></ParameterList>)",
        R"(<ParameterList><Parameter name="a" type="int" value="1e3"/></ParameterList>)",
        R"(<ParameterList><Parameter name="a" type="double" value="small"/></ParameterList>)"})
    EXPECT_TRUE(refuses([&] { read(content); }, "malformed XML")) << content;
  if (rank() == 0) std::filesystem::remove(path);
  EXPECT_TRUE(refuses([] { readXml("no such file.xml", world()); }, "no such file.xml: cannot be read"));
}

TEST_F(Errors, WrongSizesAndShapes) {
  const FieldDistributions fields = s.evenFields();
  const auto a = distribute(s.block(0, 0), fields[0]);
  const auto upper = distribute(s.block(0, 1), fields[0], fields[1]);
  EXPECT_TRUE(refuses([&] { Solver(Solver::Blocks{{a, upper}, {upper, Teuchos::null}}); }, "block (2,1)"));
  EXPECT_TRUE(refuses([&] { Solver{upper}; }, "must be square"));
  EXPECT_TRUE(refuses([&] { Solver{RCP<const CrsMatrix>()}; }, "null"));
  EXPECT_TRUE(refuses([&] { Solver(a).solve(*rows.scatter(b), *rows.scatter(b)); },
                      "has 20 rows, but the matrix needs 14"));
  EXPECT_TRUE(refused("Block Sizes=14,7", "add up to 21"));
  EXPECT_TRUE(refused("Block Sizes=14,x", "positive integers"));
  EXPECT_TRUE(refused("Stride=3", "does not divide"));
  const Saddle chain(Pattern::Chain, 1);
  EXPECT_TRUE(
      refuses([&] { Solver::fromThyra(chain.blocked(chain.k, chain.evenFields()), parse("Type=dpss")); },
              "needs the shape pair or arrow"));
}

TEST_F(Errors, NanOrInfOnOneRank) {
  for (const double bad : {std::nan(""), HUGE_VAL}) {
    for (const auto& [i, j] : {std::pair(0, 0), {19, 0}, {19, 19}}) {
      Dense k = s.k;
      k(i, j) = bad;
      EXPECT_TRUE(refuses([&] { solve(k, b, rows); }, "matrix holds NaN or inf"));
    }
    Dense vector = b;
    vector(19) = bad;
    Solver solver(distribute(s.k, rows));
    EXPECT_TRUE(refuses([&] { solveWith(solver, s.k, vector, rows); }, "right-hand side holds NaN or inf"));
    EXPECT_TRUE(refuses([&] { solveWith(solver, s.k, b, rows, vector); }, "initial guess holds NaN or inf"));
    EXPECT_TRUE(refuses([&] { solver.rebuild(distribute(bad * s.k, rows)); }, "matrix holds NaN or inf"));
    EXPECT_TRUE(solved(solveWith(solver, s.k, b, rows)));
  }
}

TEST_F(Errors, OneRanksErrorReachesAll) {
  EXPECT_TRUE(refused(onLastRank() ? "Type=ss; Alpha=-1" : "Type=ss", "must be a number > 0"));
  EXPECT_TRUE(refusedByTeko(asMain(onLastRank() ? "Type=Pommel SS; Alpha=-1" : "Type=Pommel SS"),
                            "must be a number > 0"));
  EXPECT_TRUE(refuses([&] { solve(s.k, b, rows, {}, failingHandler("no mesh")); }, "no mesh"));
  Solver solver(distribute(s.k, rows));
  if (onLastRank()) solver.onIteration([](int, double) { throw std::runtime_error("disk full"); });
  EXPECT_TRUE(refuses([&] { solveWith(solver, s.k, b, rows); }, "disk full"));
  const auto open = distribute(s.k, rows);
  if (onLastRank()) resumeFill(*open);
  EXPECT_TRUE(refuses([&] { Solver{open}; }, "not fill complete"));
  EXPECT_TRUE(refuses([&] { Solver(Solver::Blocks{{open}}); }, "not fill complete"));
}

TEST_F(Errors, RanksThatDisagree) {
  if (rankCount() == 1) GTEST_SKIP() << "needs two ranks";
  EXPECT_TRUE(refused(onLastRank() ? "Type=ss" : "Type=hss", "differ between ranks"));
  Auxiliary auxiliary;
  const RCP<MultiVector> vector = rows.scatter(b);
  auxiliary.setVectors("Null Space", vector);
  EXPECT_TRUE(refuses([&] { solve(s.k, b, rows, {}, onLastRank() ? auxiliary.handler() : Teuchos::null); },
                      "some ranks only"));
  const Distribution lopsided(s.size(), [](int) { return 0; });
  EXPECT_TRUE(refuses([&] { Solver(distribute(s.k, rows)).solve(*lopsided.scatter(b), *vector); },
                      "not distributed"));
}

TEST_F(Errors, VectorsOnAnotherMapOfTheSameSizes) {
  const Distribution reversed(
      s.size(), [](int i) { return i * rankCount() / 20; }, [](int i) { return 19 - i; });
  EXPECT_TRUE(
      refuses([&] { Solver(distribute(s.k, rows)).solve(*reversed.scatter(b), *rows.scatter(b)); }, "map"));
}

TEST_F(Errors, Breakdown) {
  // With a skew matrix, BiCGSTAB divides by zero in its first step.
  const Dense skew = fromBlocks({{{}, identity(3)}, {-identity(3), {}}});
  const Dense unit = identity(6).column(0);
  EXPECT_TRUE(failed(solve(skew, unit, Distribution(6), parse("Type=none; Krylov=BiCGSTAB")), "broke down"));
  EXPECT_TRUE(solved(solve(skew, unit, Distribution(6), parse("Type=none")), 2));
  EXPECT_TRUE(failed(solve(Dense(6, 6), unit, Distribution(6)), "inconsistent"));
}

TEST_F(Errors, LimitsAndDivergence) {
  EXPECT_TRUE(failed(solve(s.k, b, rows, parse("Type=none; Maximum Iterations=3")), "limit of 3 iterations"));
  EXPECT_TRUE(failed(solve(s.k, b, rows, parse("Maximum Iterations=0")), "limit of 0 iterations"));
  EXPECT_TRUE(failed(solve(s.k, b, rows, parse("Tolerance=1e-30")), "rounding"));
  const Solution diverged = solve(s.k, b, rows, parse("Type=uzawa; Tau=100; Krylov=Stationary"));
  EXPECT_TRUE(failed(diverged, "diverged"));
  EXPECT_TRUE(mentions(diverged.report.warnings, "outside the convergence region"));
}

TEST_F(Errors, MultigridOnASingularLeadingBlockGetsAdvice) {
  const Solution solution = Model("maxwell", 16).solve("Inner=Multigrid; Maximum Iterations=20");
  EXPECT_TRUE(failed(solution, "limit"));
  EXPECT_TRUE(mentions(solution.report.warnings, "Discrete Gradient"));
}

TEST_F(Errors, AMatrixThatChangedWithoutARebuild) {
  const auto matrix = distribute(s.k, rows);
  Solver solver(matrix);
  scaleInPlace(*matrix, 2);
  EXPECT_TRUE(failed(solveWith(solver, 2 * s.k, b, rows), "without a rebuild"));
  solver.rebuild(matrix);
  EXPECT_TRUE(solved(solveWith(solver, 2 * s.k, b, rows), 3));
}

TEST_F(Errors, AnInnerSolveStopsAtItsCapOrFails) {
  const Model stokes("stokes", 8);
  const Solution capped = stokes.solve(parse(
      "Type=igsi; Inverse Type 1=In", "In/Type=Pommel Krylov; In/Maximum Iterations=1; In/Tolerance=1e-12"));
  EXPECT_TRUE(solved(capped));
  EXPECT_TRUE(mentions(capped.report.warnings, "stopped short of its tolerance"));
  EXPECT_TRUE(refused(parse("Type=igsi; Inverse Type 1=In", "In/Type=Ifpack2; In/Prec Type=Nothing"),
                      "the inner solver \"Ifpack2\" failed"));
  const Model maxwell("maxwell", 4);
  const Solution singular = solve(maxwell.k, sines(maxwell.size()), maxwell.distribution,
                                  parse("Type=igsi; Inner=Exact; Maximum Iterations=20"));
  EXPECT_TRUE(singular.residual <= 1e-8 ? solved(singular) : failed(singular, ""));
  EXPECT_FALSE(mentions(singular.report.stopReason, "side is inconsistent"));
}

}  // namespace
}  // namespace Pommel::Test
