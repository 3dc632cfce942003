#include <array>

#include "command_fixture.hpp"
#include "pommel/cli/cluster.hpp"
#include "pommel/cli/history_plot.hpp"

namespace Pommel::Cli::Testing {
namespace {

using Study = CommandFixture;
using Reproduce = CommandFixture;
using Manual = CommandFixture;

double figure(const Record& record, const std::string& column) { return std::stod(record.at(column)); }

TEST_F(Study, SpectrumGivesTheEigenvaluesOfTheFormula) {
  // K = [1 1; −1 0] has λ = (1 ± i√3)/2, and P = (I + K)/2 turns each into 2λ/(1 + λ) = 1 ± i/√3.
  succeed({"spectrum", write("K.mtx", general + "2 2 3\n1 1 1\n1 2 1\n2 1 -1\n"), "--blocks=1,1",
           "--method=ss", "--set=Alpha=1", "--inner=exact", "--csv", file("e.csv"), "--plot", file("e.svg")});
  EXPECT_THAT(read("e.svg"), testing::AllOf(HasSubstr("<circle"), Not(HasSubstr("Ritz"))));
  const std::vector<Record> values = readCsv("e.csv");
  ASSERT_EQ(values.size(), 4U);
  for (const Record& value : values) {
    const bool plain = value.at("operator") == "K";
    EXPECT_NEAR(figure(value, "real"), plain ? 0.5 : 1, 1e-12);
    EXPECT_NEAR(std::abs(figure(value, "imaginary")), plain ? std::sqrt(0.75) : 1 / std::sqrt(3), 1e-12);
  }
}

TEST_F(Study, SpectrumTakesRitzValuesAboveTheLimit) {
  const Outcome outcome =
      succeed({"spectrum", "--problem=stokes", "--size=8", "--method=igsi", "--dense-limit=100", "--steps=6",
               "--csv", file("e.csv"), "--plot", file("e.svg")});
  EXPECT_THAT(read("e.svg"), HasSubstr(">6 Ritz values"));
  EXPECT_THAT(outcome.out, HasSubstr("Ritz"));
  EXPECT_EQ(readCsv("e.csv").size(), 12U);
}

TEST_F(Study, ShiftSplittingClustersAtTwo) {
  // Each λ becomes 2λ/(α + λ).
  const Outcome outcome =
      succeed({"spectrum", write("K.mtx", smallPair), "--method=ss", "--set=Alpha=1e-4", "--inner=exact"});
  EXPECT_THAT(outcome.out, testing::ContainsRegex("inv\\(P\\) K .* 2 +6\n$"));
}

TEST(Cluster, LiesOnTheMultipleEigenvalue) {
  const auto cluster = largestRealCluster({1, 1, 1.99, 2, 2, 2, 2, 2, 2.1}, {0, 0, 0, 0, 0, 0, 0.5, -0.5, 0});
  ASSERT_TRUE(cluster);
  EXPECT_EQ(cluster->centre, 2);
  EXPECT_EQ(cluster->count, 4);
  EXPECT_FALSE(largestRealCluster({1, 1, 2}, {1, -1, 0}));
}

TEST(HistoryPlot, MarksEachStageAndTheTolerance) {
  const std::string svg = historyPlot("K", {1, 0.5, 0.4, 1e-3, 1e-4}, {{"rss", 0}, {"ss", 2}}, 1e-8);
  // The frame is 520 wide, and the axis runs from 0 to 4.
  const auto positionOf = [&svg](const std::string& label) {
    return std::stod(svg.substr(svg.rfind("x='", svg.find('>' + label + '<')) + 3));
  };
  EXPECT_NEAR(positionOf("ss") - positionOf("rss"), 260, 0.2);
  EXPECT_THAT(svg, testing::AllOf(HasSubstr(">tolerance 1e-08<"), HasSubstr(">1e-8<")));
}

TEST_F(Study, CompareStopsOnlyWhatRunsOutOfTime) {
  const Words system{"--problem=stokes", "--size=8"};
  const Words compare = Words{"compare", "--methods=direct,none", "--csv", file("c.csv")} + system;
  succeed(compare + Words{"--time-limit=1e-9"});
  std::vector<Record> rows = readCsv("c.csv");
  ASSERT_EQ(rows.size(), 2U);
  EXPECT_EQ(rows[0].at("converged"), "yes");
  EXPECT_EQ(rows[1].at("converged"), "stopped");
  const double alone = pommel(Words{"solve", "--method=none", "--json"} + system).number("iterations");
  EXPECT_LT(figure(rows[1], "iterations"), alone);
  for (const char* ample : {"--time-limit=0", "--time-limit=1e6"}) {
    succeed(compare + Words{ample});
    rows = readCsv("c.csv");
    EXPECT_NE(rows.at(1).at("converged"), "stopped");
    EXPECT_EQ(figure(rows.at(1), "iterations"), alone);
  }
  expectRefusal(compare + Words{"--time-limit=-1"}, "--time-limit needs");
}

TEST_F(Study, CompareRunsSlowSetUpsLastAndOnce) {
  succeed({"compare", "--problem=stokes", "--size=4", "--time-limit=1e-9", "--csv", file("c.csv")});
  const std::vector<Record> rows = readCsv("c.csv");
  ASSERT_GT(rows.size(), 4U);
  EXPECT_EQ(rows[rows.size() - 4].at("method"), "hss");
  for (std::size_t k = 0; k < rows.size(); ++k)
    EXPECT_EQ(rows[k].at("converged") == "skipped", k + 3 >= rows.size()) << rows[k].at("method");
}

TEST_F(Study, ComparePrintsEachRowBeforeTheNextMethodStarts) {
  std::ostringstream both;
  const Comm world = Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD));
  EXPECT_EQ(
      run({"compare", "--problem=stokes", "--size=6", "--methods=ss,rss", "--progress"}, world, both, both),
      0);
  EXPECT_THAT(fromRoot(both.str()), testing::ContainsRegex("\nss +yes .*\nrss \\.\\.\\.\n.*rss +yes"));
}

TEST_F(Study, EachPointOfASweepIsThatSolve) {
  const Words system{"--problem=stokes", "--size=6", "--method=gss"};
  succeed(Words{"sweep", "--vary=Alpha=1:100:3", "--vary=Beta=0.5,2", "--csv", file("s.csv"), "--plot",
                file("s.svg")} +
          system);
  const std::vector<Record> rows = readCsv("s.csv");
  ASSERT_EQ(rows.size(), 7U);
  for (std::size_t k = 0; k < 6; ++k) {
    const double alpha = std::pow(10, k % 3);
    const double beta = k < 3 ? 0.5 : 2;
    EXPECT_EQ(figure(rows[k], "Alpha"), alpha);
    EXPECT_EQ(figure(rows[k], "Beta"), beta);
    const Outcome single =
        succeed(Words{"solve", "--json", text("--set=Alpha=", alpha), text("--set=Beta=", beta)} + system);
    EXPECT_EQ(figure(rows[k], "iterations"), single.number("iterations"));
  }
  EXPECT_EQ(rows.back().at("run"), "default");
  EXPECT_THAT(read("s.svg"), HasSubstr(">Beta<"));
  succeed(Words{"sweep", "--vary=Inner=Exact,Multigrid", "--plot", file("s.svg")} + system);
  EXPECT_THAT(read("s.svg"), HasSubstr(">Multigrid<"));
  expectRefusal(Words{"sweep", "--vary=Alpha=-1:1:3"} + system, "must be a number > 0");
  expectRefusal(Words{"sweep", "--vary=Alpha=1:2"} + system, "FROM:TO:COUNT");
  expectRefusal(Words{"sweep"} + system, "--vary");
}

TEST_F(Study, CompareShowsWhyAMethodRefuses) {
  const Words compare{"compare", "--problem=stokes-chain", "--size=6"};
  succeed(compare + Words{"--methods=gss,uzawa,auto", "--set=Beta=0.001", "--csv", file("c.csv"), "--plot",
                          file("c.svg")});
  const std::vector<Record> rows = readCsv("c.csv");
  ASSERT_EQ(rows.size(), 3U);
  EXPECT_LE(figure(rows[0], "residual"), 1e-8);
  EXPECT_EQ(rows[1].at("converged"), "refused");
  EXPECT_THAT(rows[1].at("note"), HasSubstr("needs the shape pair"));
  EXPECT_LE(figure(rows[2], "residual"), 1e-8);
  EXPECT_THAT(read("c.svg"), HasSubstr(">gss ("));
  EXPECT_EQ(pommel(compare + Words{"--methods=none", "--max-iterations=1"}).status, 1);
  expectRefusal(compare + Words{"--methods=ss,auto", "--set=Beta=1"}, "unknown key \"Beta\"");
  expectRefusal(compare + Words{"--blocks=1,1"}, "add up to 2");
}

TEST_F(Reproduce, Izadkhah) {
  // The counts of an independent SciPy computation, for none, dpss with each Q, and hss.
  const std::array<double, 24> counts{187,  5, 4, 90, 351,  6, 5, 178, 717,  6, 5, 290,
                                      1406, 3, 3, 88, 2841, 3, 3, 202, 3711, 3, 3, 310};
  const std::array<double, 12> residuals{5.473e-07, 5.733e-07, 3.691e-08, 4.080e-08, 6.355e-08, 1.790e-07,
                                         4.395e-07, 3.761e-09, 5.370e-07, 7.496e-09, 6.346e-07, 1.251e-08};
  succeed({"reproduce", "stokes-arrow", "--csv", file("r.csv")});
  const std::vector<Record> rows = readCsv("r.csv");
  ASSERT_EQ(rows.size(), counts.size());
  std::size_t seen = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::string& method = rows[k].at("method");
    SCOPED_TRACE(rows[k].at("problem") + ", " + method);
    // Restarts amplify rounding. For hss, the paper and SciPy themselves differ by a tenth.
    const double margin = method == "hss" ? 0.15 : method == "none" ? 0.02 : 0;
    EXPECT_NEAR(figure(rows[k], "iterations"), counts[k], margin * counts[k]);
    if (margin > 0) continue;
    const double residual = residuals.at(seen++);
    EXPECT_NEAR(figure(rows[k], "residual"), residual, 0.01 * residual);
    EXPECT_NEAR(figure(rows[k], "published_residual"), residual, 0.001 * residual);
  }
  EXPECT_EQ(seen, residuals.size());
}

TEST_F(Reproduce, WangAndZhang) {
  succeed({"reproduce", "stokes-chain", "--csv", file("r.csv")});
  const std::vector<Record> rows = readCsv("r.csv");
  EXPECT_EQ(rows.size(), 12U);
  for (const Record& row : rows)
    EXPECT_EQ(figure(row, "iterations"), row.at("method") == "gss" ? 2 : 3) << row.at("problem");
}

TEST_F(Reproduce, Maxwell) {
  succeed({"reproduce", "maxwell", "--csv", file("r.csv")});
  const std::vector<Record> rows = readCsv("r.csv");
  EXPECT_EQ(rows.size(), 30U);
  for (const Record& row : rows)
    EXPECT_EQ(figure(row, "iterations"), row.at("method") == "BiCGSTAB" ? 1 : 2) << row.at("problem");
}

std::string page(const std::string& name) {
  std::ifstream in(POMMEL_DOCS "/" + name);
  return {std::istreambuf_iterator<char>(in), {}};
}

TEST_F(Manual, TheParameterReferenceIsCurrent) {
  EXPECT_EQ(succeed({"parameters"}).out, page("parameters.md"))
      << "Run: pommel parameters > docs/parameters.md";
}

TEST_F(Manual, EveryFlagIsDocumented) {
  const std::string manual = page("command-line.md");
  for (const char* command : {"solve", "gallery", "spectrum", "sweep", "compare", "reproduce"}) {
    for (const std::string& word : split(succeed({command, "--help"}).out, '\n')) {
      if (word.rfind("--", 0) != 0) continue;
      EXPECT_THAT(manual, HasSubstr(word.substr(0, word.find(' '))));
    }
  }
}

}  // namespace
}  // namespace Pommel::Cli::Testing
