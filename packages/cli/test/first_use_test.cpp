#include "command_fixture.hpp"

namespace Pommel::Cli::Testing {
namespace {

using FirstUse = CommandFixture;

/// The lower triangle of `smallPair`.
const std::string lowerHalf = "1 1 2\n2 2 3\n3 3 4\n4 4 5\n5 1 1\n5 2 1\n6 3 1\n6 4 -1\n";

TEST_F(FirstUse, TheSpellingsOfOtherToolsWork) {
  const Words solve{"solve", write("K.mtx", smallPair), write("b", smallRhs)};
  const Outcome direct =
      succeed(solve + Words{"-o", file("x"), "--tolerance", "1e-13", "--method", "direct", "--json"});
  expectValues("x", {1, 2, 3, 4, 5, 6});
  EXPECT_LE(direct.number("relative_residual"), 1e-13);
  EXPECT_THAT(direct.out, testing::AllOf(HasSubstr("\"method\": \"ss\""), HasSubstr("\"Inner\": \"Exact\"")));
  EXPECT_EQ(pommel(solve + Words{"--method=none", "--maxit", "2", "--json"}).number("iterations"), 2);
}

TEST_F(FirstUse, SlipsGetAdvice) {
  const Words solve{"solve", write("K.mtx", smallPair), write("b", smallRhs)};
  expectRefusal(solve + Words{"--tol", "1e8"}, "Did you mean 1e-08?");
  expectRefusal(solve + Words{"--plot", "h.png"}, "--plot h.svg");
  expectRefusal(solve + Words{"--method", "LU"}, "--method direct");
  expectRefusal(solve + Words{"--method", "minres"}, "--krylov minres");
  expectRefusal(solve + Words{"--method=direct", "--inner=multigrid"}, "--method ss");
  expectRefusal(solve + Words{"--tolerence", "1e-6"}, "Did you mean \"--tolerance\"");
  expectRefusal(solve + Words{"--rhs", "c"}, "--rhs is given twice");
  expectRefusal(solve + Words{"-o", solve[2]}, "would overwrite");
  expectRefusal({"solve", solve[1] + ":K", "-o", solve[1]}, "would overwrite");
  expectRefusal({"gallery", "stokes", "oseen"}, "unexpected argument");
}

TEST_F(FirstUse, HelpOpensWithExamples) {
  for (const Words& words : {Words{"--help"}, Words{"solve", "--help"}})
    EXPECT_THAT(succeed(words).out,
                testing::ContainsRegex("^[^\n]*\n\nExamples:\n[^\n]*\n  pommel solve K.mtx b.mtx"));
}

TEST_F(FirstUse, OneTriangleIsNamedAndMirrored) {
  const Words solve{"solve", write("half.mtx", general + "6 6 8\n" + lowerHalf), write("b", smallRhs)};
  expectRefusal(solve, "half.mtx holds only the lower triangle");
  succeed(solve + Words{"--mirror", "-o", file("x")});
  expectValues("x", {1, 2, 3, 4, 5, 6});
  expectRefusal({"solve", write("K.mtx", smallPair), "--mirror"}, "both triangles");
  const Words regular{"solve", write("L", lowerHalf + "5 5 -1\n6 6 -1\n")};
  EXPECT_THAT(succeed(regular).out, HasSubstr("add --mirror"));
  EXPECT_THAT(succeed(regular + Words{"--json"}).out, HasSubstr("add --mirror"));
}

TEST_F(FirstUse, OneTriangleOfADiagonalBlockIsMirrored) {
  const std::string b = write("B", "1 1 1\n1 2 1\n");
  const Words solve{"solve",
                    "--block-file=1,1=" + write("A", "1 1 2\n2 1 1\n2 2 3\n"),
                    "--block-file=2,1=" + b,
                    "--block-file=1,2,T=" + b,
                    "--rhs",
                    write("b", "7\n10\n3\n"),
                    "-o",
                    file("x")};
  EXPECT_THAT(succeed(solve).out, HasSubstr("A holds only the lower triangle"));
  succeed(solve + Words{"--mirror"});
  expectValues("x", {1, 2, 3});
}

class Samples : public CommandFixture {
 protected:
  void SetUp() override {
    CommandFixture::SetUp();
    if (std::getenv("POMMEL_TEST_DATA") == nullptr) GTEST_SKIP() << "POMMEL_TEST_DATA is unset";
  }
  static std::string at(const std::string& name) {
    return text(std::getenv("POMMEL_TEST_DATA"), "/cases/formats/", name);
  }
};

TEST_F(Samples, EachGivesTheCleanFilesResult) {
  Words matrices{"K.mtx", "IJ.out.A", "IJ.out.A.00000", "K.m", "K.petsc", "K0.txt", "Kdeal.txt"};
#ifdef POMMEL_HAS_MATIO
  matrices.emplace_back("K.mat");
#endif
#ifdef POMMEL_HAS_LIBZIP
  matrices.emplace_back("K.npz");
#endif
  std::vector<Words> systems{
      {at("Ktri.mtx"), at("b.mtx"), "--mirror"}, {at("K.mtx"), at("brow.csv")}, {at("K.mtx"), at("b.csv")}};
  for (const std::string& matrix : matrices) systems.push_back({at(matrix), at("b.mtx")});
  for (const Words& system : systems) {
    succeed(Words{"solve", "-o", file("x"), "--tol=1e-11"} + system);
    EXPECT_LE(residualOf(at("K.mtx"), at("b.mtx"), file("x")), 1e-8) << joined(system);
  }
  expectRefusal({"solve", at("Ktri.mtx")}, "only the lower triangle");
}

TEST_F(Samples, HarwellBoeingAndFreeFemAreRead) {
  const IO::SerialMatrix fidap = IO::parseMatrix(at("fidapm05.rua"));
  EXPECT_EQ(fidap.rowCount, 42);
  EXPECT_EQ(fidap.values.size(), 520U);
  EXPECT_EQ(IO::parseArray(at("fidapm05.rua")).values.front(), 0.0266666666666667);
  EXPECT_EQ(IO::parseMatrix(at("freefem_K.txt")).values.size(), 2742U);
  const std::vector<double> b = IO::parseArray(at("freefem_b.txt")).values;
  EXPECT_EQ(b.size(), 114U);
  EXPECT_EQ(*std::max_element(b.begin(), b.end()), 2.5e29);
}

}  // namespace
}  // namespace Pommel::Cli::Testing
