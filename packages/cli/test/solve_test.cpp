#include "command_fixture.hpp"

namespace Pommel::Cli::Testing {
namespace {

const Words smallStokes{"solve", "--problem", "stokes", "--size=8"};

using Solve = CommandFixture;

TEST_F(Solve, WithoutARightHandSideTheSolutionIsOnes) {
  const Outcome outcome = succeed({"solve", write("K.mtx", smallPair), "--output", file("x.mtx")});
  EXPECT_THAT(outcome.out, HasSubstr("b = K*1"));
  expectValues("x.mtx", std::vector<double>(6, 1));
}

TEST_F(Solve, SolvesEveryColumn) {
  succeed({"solve", write("K.mtx", smallPair), "--rhs", write("b", "7 3\n11 4\n18 5\n14 4\n3 2\n-1 0\n"),
           "--output", file("x.mtx")});
  expectValues("x.mtx", {1, 2, 3, 4, 5, 6, 1, 1, 1, 1, 1, 1});
}

TEST_F(Solve, SolvesWithTheTranspose) {
  succeed({"solve", write("K", "1 1 2\n1 2 1\n2 2 3\n2 3 5\n3 1 1\n3 3 4\n"), "--rhs",
           write("b", "5\n7\n22\n"), "--transpose", "--tol", "1e-13", "--output", file("x.mtx")});
  expectValues("x.mtx", {1, 2, 3});
}

TEST_F(Solve, JoinsBlockFiles) {
  const std::string b = write("B", "1 1 -1\n1 2 -1\n2 3 -1\n2 4 1\n");
  succeed({"solve", "--block-file", "1,1=" + write("A", "1 1 2\n2 2 3\n3 3 4\n4 4 5\n"),
           "--block-file=2,1,-1=" + b, "--block-file", "1,2,T,-1=" + b, "--rhs", write("b", smallRhs),
           "--output", file("x.mtx")});
  expectValues("x.mtx", {1, 2, 3, 4, 5, 6});
}

TEST_F(Solve, AnExactInitialGuessNeedsNoIteration) {
  const std::string x = write("x.mtx", "1\n2\n3\n4\n5\n6\n");
  const Outcome outcome = succeed({"solve", write("K.mtx", smallPair), "--rhs", write("b", smallRhs),
                                   "--initial-guess", x, "--output", x, "--json"});
  EXPECT_EQ(outcome.number("iterations"), 0);
  expectValues("x.mtx", {1, 2, 3, 4, 5, 6});
}

TEST_F(Solve, TheSolutionIsFreeOfSuppliedNullVectors) {
  // The two constraints are one, so (0, 0, 1, −1) is a null vector.
  const std::string k = write(
      "K.mtx", general + "4 4 10\n1 1 2\n2 2 3\n3 1 1\n3 2 1\n4 1 1\n4 2 1\n1 3 1\n2 3 1\n1 4 1\n2 4 1\n");
  succeed({"solve", k, "--null-space", write("z", "0\n0\n1\n-1\n"), "--initial-guess",
           write("guess", "0\n0\n9\n0\n"), "--output", file("x.mtx")});
  expectValues("x.mtx", {1, 1, 1, 1});
}

// With the exact Schur complement, a block triangular P needs two iterations. A file that were spread over
// the wrong rows would need more.
TEST_F(Solve, AFieldsFileFollowsTheFieldHoweverThatIsGiven) {
  constexpr int nodes = 12;
  std::string schur;
  for (int i = 0; i < nodes; ++i) schur += text(i + 1, ' ', i + 1, ' ', 0.75 * (i + 1) * (i + 1), '\n');
  const auto iterations = [&](const std::function<int(int, int)>& place, const Words& flags) {
    std::string k = text(general, 3 * nodes, ' ', 3 * nodes, ' ', 6 * nodes, '\n');
    for (int i = 0; i < nodes; ++i) {
      for (int c = 0; c < 2; ++c) {
        const int u = place(i, c) + 1;
        const int p = place(i, 2) + 1;
        k += text(u, ' ', u, ' ', 2 + 2 * c, '\n', u, ' ', p, ' ', i + 1, '\n', p, ' ', u, ' ', i + 1, '\n');
      }
    }
    return succeed(Words{"solve", write("K.mtx", k), "--method=uzawa", "--set", "Weight=Supplied", "--set",
                         "Tau=1", "--schur-matrix", write("S", schur), "--json"} +
                   flags)
        .number("iterations");
  };
  const auto blocked = [](int i, int c) { return c * nodes + i; };
  const auto constraintsFirst = [](int i, int c) { return (c + 1) % 3 * nodes + i; };
  const auto interleaved = [](int i, int c) { return 3 * i + c; };
  std::string labels;
  for (int i = 0; i < nodes; ++i) labels += "3\n3\n7\n";
  EXPECT_LE(iterations(blocked, {}), 2);
  EXPECT_LE(iterations(blocked, {"--blocks", "24,12"}), 2);
  EXPECT_LE(iterations(constraintsFirst, {"--blocks", "12,24"}), 2);
  EXPECT_LE(iterations(interleaved, {"--stride", "3"}), 2);
  EXPECT_LE(iterations(interleaved, {"--labels", write("labels", labels)}), 2);
}

TEST_F(Solve, GalleryFilesGiveTheGallerysSolve) {
  succeed({"gallery", "maxwell", "--size", "12", "--output-dir", file("new/dir")});
  EXPECT_THAT(read("new/dir/info.json"), HasSubstr("\"block_sizes\": [408, 121]"));
  const auto in = [&](const char* name) { return file(text("new/dir/", name, ".mtx")); };
  const Words method{"--method=augmented", "--inner=multigrid", "--json"};
  const Outcome files =
      succeed(Words{"solve", in("K"), "--rhs", in("b"), "--gradient", in("gradient"), "--mass-matrix",
                    in("mass-matrix"), "--coordinates", in("coordinates"), "--output", file("x.mtx")} +
              method);
  const Outcome direct = succeed(Words{"solve", "--problem=maxwell", "--size=12"} + method);
  EXPECT_LE(residualOf(in("K"), in("b"), file("x.mtx")), 1e-8);
  EXPECT_NEAR(files.number("iterations"), direct.number("iterations"), 0.3 * direct.number("iterations"));
}

TEST_F(Solve, AutoSeesAGalleryMatrixAlone) {
  EXPECT_THAT(succeed(smallStokes).out, Not(HasSubstr("given sizes")));
  EXPECT_THAT(succeed(smallStokes + Words{"--method=ss"}).out, HasSubstr("given sizes"));
  const Words maxwell{"solve", "--problem=maxwell", "--size=8"};
  EXPECT_THAT(succeed(maxwell).out, Not(HasSubstr("gradient was supplied")));
  succeed(smallStokes + Words{"--method=igsi", "--set=Weight=supplied", "--discretization=q2q1"});
}

TEST_F(Solve, AFailedSolveStillWritesEverything) {
  succeed({"gallery", "stokes", "--size=8", "--gzip", "--output-dir", file(".")});
  const Outcome outcome =
      pommel({"solve", file("K.mtx.gz"), "--rhs", file("b.mtx.gz"), "--method=none", "--max-iterations=5",
              "--json", "--output", file("x.mtx"), "--history", file("h.csv"), "--plot", file("h.svg")});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, testing::StartsWith("{\n  \"converged\": false"));
  EXPECT_THAT(outcome.out, testing::EndsWith("}\n"));
  const double residual = residualOf(file("K.mtx.gz"), file("b.mtx.gz"), file("x.mtx"));
  EXPECT_NEAR(outcome.number("relative_residual"), residual, 1e-12);
  for (const char* key : {"setup_seconds", "solve_seconds", "peak_megabytes"})
    EXPECT_GT(outcome.number(key), 0);
  EXPECT_THAT(read("h.svg"), HasSubstr("<polyline"));
  const std::vector<Record> history = readCsv("h.csv");
  ASSERT_EQ(history.size(), 6U);
  EXPECT_NEAR(std::stod(history.back().at("relative_residual")), residual, 1e-12);
}

TEST_F(Solve, FlagsOverrideXml) {
  succeed(smallStokes + Words{"--method=gss", "--set", "Alpha=0.25", "--set", " Beta = 0.5", "--export-xml",
                              file("p.xml")});
  const Words again = smallStokes + Words{"--xml", file("p.xml"), "--json"};
  const Outcome changed = succeed(again + Words{"--set", "Beta=2", "--tol=1e-11"});
  EXPECT_EQ(changed.number("Alpha"), 0.25);
  EXPECT_EQ(changed.number("Beta"), 2);
  EXPECT_LE(changed.number("relative_residual"), 1e-11);
  EXPECT_THAT(succeed(again + Words{"--method=uzawa"}).out, HasSubstr("\"method\": \"uzawa\""));
}

TEST_F(Solve, ProgressGoesToStandardErrorAndIsErased) {
  const Outcome outcome = pommel(smallStokes + Words{"--json"}, true);
  EXPECT_THAT(outcome.errors, testing::AllOf(HasSubstr("setting up"), testing::EndsWith("\r\033[K")));
  EXPECT_THAT(outcome.out, testing::StartsWith("{"));
}

TEST_F(Solve, BadParametersAreNamed) {
  const Words solve{"solve", write("K.mtx", smallPair)};
  expectRefusal(solve + Words{"--blocks", "4,3"}, "add up to 7, but the matrix has 6");
  expectRefusal({"solve", "--problem=stokes-chain", "--size=4", "--method=igsi"}, "needs the shape pair");
  expectRefusal(solve + Words{"--method=gss", "--set", "Alpah=1"}, "Did you mean \"Alpha\"");
  expectRefusal(solve + Words{"--method=gss", "--set", "Alpha=-1"}, "\"Alpha\" must be a number > 0");
  expectRefusal(solve + Words{"--method=dpsss"}, "Did you mean \"dpss\"");
  expectRefusal(solve + Words{"--krylov=gmers"}, "Did you mean \"GMRES\"");
  expectRefusal(solve + Words{"--tol", "-1"}, "--tol");
  expectRefusal(solve + Words{"--set", "Alpha"}, "Key=value");
  expectRefusal(solve + Words{"--tol=1", "--set=Tolerance=2"}, "set twice");
  expectRefusal(solve + Words{"--xml", write("p.xml", "<ParameterList>")}, "malformed XML");
}

TEST_F(Solve, BadUsageIsNamed) {
  const std::string k = write("K.mtx", smallPair);
  expectRefusal({}, "a command is needed");
  expectRefusal({"slove"}, "Did you mean \"solve\"");
  expectRefusal({k}, "a command must come first");
  expectRefusal({"solve"}, "a system is needed");
  expectRefusal({"solve", k, "--ouput", "x"}, "Did you mean \"--output\"");
  expectRefusal({"solve", k, "--rhs", "--json"}, "--rhs needs a value");
  expectRefusal({"solve", k, "--json=no"}, "takes no value");
  expectRefusal({"solve", k, "--tol=1", "--tol=2"}, "given twice");
  expectRefusal({"solve", k, "b.mtx", "x.mtx"}, "unexpected argument");
  expectRefusal({"solve", k, "--size=4"}, "needs --problem");
  expectRefusal({"solve", k, "--problem=stokes"}, "give one system");
  expectRefusal({"solve", "--problem=stokes", "--size=4.5"}, "whole number");
  expectRefusal({"solve", "--block-file", "0,1=" + k}, "counts blocks from 1");
  expectRefusal({"gallery", "stoks"}, "Did you mean \"stokes\"");
}

TEST_F(Solve, BadFilesAreNamed) {
  const Words solve{"solve", write("K.mtx", smallPair)};
  expectRefusal({"solve", file("absent.mtx")}, "absent.mtx");
  expectRefusal({"solve", write("cut.mtx", smallPair.substr(0, smallPair.size() - 7))}, "truncated");
  expectRefusal(solve + Words{"--rhs", write("b", "5\n7\n")}, "has 2 rows, but 6");
  expectRefusal(solve + Words{"--blocks=4,2", "--pressure-mass", solve[1]}, "is 6 x 6, but 2 x 2");
  expectRefusal({"solve", file("absent.mtx"), "--output", file("nowhere/x.mtx")}, "nowhere/x.mtx");
  expectRefusal(solve + Words{"--output", file("./K.mtx")}, "would overwrite");
  expectRefusal(solve + Words{"--output", file("x"), "--history", file("x")}, "would overwrite");
  EXPECT_EQ(read("K.mtx"), smallPair);
}

TEST_F(Solve, HelpComesFromTheDeclarations) {
  EXPECT_THAT(succeed({"--help"}).out, HasSubstr("reproduce"));
  EXPECT_THAT(succeed({"solve", "--help"}).out, HasSubstr("deteriorated-pss"));
  EXPECT_THAT(succeed({"solve", "--method=gsor", "-h"}).out, testing::ContainsRegex("Omega +The relaxation"));
  EXPECT_THAT(succeed({"--version"}).out, testing::ContainsRegex("[0-9]+\\.[0-9]+\\.[0-9]+"));
  EXPECT_THAT(succeed({"gallery"}).out, HasSubstr("stokes-chain"));
}

TEST_F(Solve, ShiftSplittingSolvesEveryPublicSystemInFiveIterations) {
  const char* data = std::getenv("POMMEL_TEST_DATA");
  if (data == nullptr) GTEST_SKIP() << "POMMEL_TEST_DATA is unset";
  std::vector<std::filesystem::path> systems(std::filesystem::directory_iterator(text(data, "/systems")), {});
  std::sort(systems.begin(), systems.end());
  EXPECT_GE(systems.size(), 10U);
  for (const std::filesystem::path& system : systems) {
    SCOPED_TRACE(system);
    std::ifstream info(system / "info.json");
    std::string blocks;
    while (info >> blocks && blocks != "\"block_sizes\":") {
    }
    std::getline(info, blocks, '[');
    std::getline(info, blocks, ']');
    const std::string rhs = exists(system / "b.mtx.gz") ? system / "b.mtx.gz" : "";
    const Words words{"solve",  system / "K.mtx.gz", "--blocks",   blocks, "--method=ss", "--inner=exact",
                      "--json", "--output",          file("x.mtx")};
    const Outcome outcome = succeed(rhs.empty() ? words : words + Words{"--rhs", rhs});
    EXPECT_LE(outcome.number("iterations"), 5);
    EXPECT_LE(residualOf(system / "K.mtx.gz", rhs, file("x.mtx")), 1e-8);
  }
}

}  // namespace
}  // namespace Pommel::Cli::Testing
