#include "pommel/io/triangle.hpp"
#include "reading.hpp"

namespace Pommel::IO::Testing {
namespace {

using TextFormats = Reading;

const std::string fromZero = "0 0 4\n0 2 0.25\n1 1 -1.5\n2 0 2\n2 2 8\n";
const std::string fromOne = "1 1 4\n1 3 0.25\n2 2 -1.5\n3 1 2\n3 3 8\n";
const std::string petscMatrix =
    "%Mat Object: 1 MPI process\n%  type: seqaij\n% Size = 3 3 \n% Nonzeros = 5 \nzzz = zeros(5,3);\nzzz = "
    "[\n" +
    fromOne + "];\n K = spconvert(zzz);\n";
const std::string freeFemHead =
    "#  HashMatrix Matrix (COO) 0x1\n#    n       m        nnz     half     fortran   state\n";
const std::string freeFemMatrix = freeFemHead + "3 3 5 0 0 0 0 \n" + fromZero;
const std::string dealMatrix = "(0,0) 4\n(0,2) 0.25\n(1,1) -1.5\n(2,0) 2\n(2,2) 8\n";
const std::string dealBlocks =
    "Block (0, 0)\n(0,0) 4\n(1,1) -1.5\nBlock (0, 1)\n(0,0) 0.25\nBlock (1, 0)\n(0,0) 2\nBlock (1, 1)\n(0,0) "
    "8\n";
const std::string petscDense = "% Size = 3 3 \nD = zeros(3,3);\nD = [\n4 0 0.25 \n0 -1.5 0 \n2 0 8 \n];\n";
const std::string boeingMatrix =
    "A title\n 5 1 1 2 1\nRUA   3 3 5 0\n(4I1)   (8I1)   (3D9.3)   (1P,3F5.1)\nF  1 0\n1346\n13213\n"
    "0.400D+010.200D+01-.150D+01\n0.250D+000.800D+01\n 10.0 20.0-30.0\n";
const std::string rutherfordMatrix =
    "% title\n3 1 1 1\nrua 3 3 5 0\n(4i8) (5i8) (5e25.16)\n1 3 4 6\n1 3 2 1 3\n4 2 -1.5 .25 8\n";

TEST_F(TextFormats, EachGivesTheSameMatrixInEverySpelling) {
  for (const std::string& content :
       {fromZero, petscMatrix, freeFemMatrix, text(freeFemHead, "3 3 5 0 1 0 0\n", fromOne),
        "# Sparse Matrix (Morse)\n3 3 0  5\n" + fromOne, dealMatrix, replaced(dealMatrix, ",", ", "),
        "0 2 0 2\n" + fromZero, "1 3 1 3\n" + fromOne, boeingMatrix, rutherfordMatrix, dealBlocks,
        petscDense}) {
    for (const std::string& spelling :
         {content, replaced(content, "\n", "\r\n"), replaced(content, "\n", "  \n\n"),
          "\xEF\xBB\xBF" + content, "\xFF\xFE" + widened(content, 2, false),
          content.substr(0, content.size() - 1)})
      EXPECT_EQ(systemIn(save(spelling)), sample) << spelling;
  }
}

TEST_F(TextFormats, EachGivesTheSameVector) {
  for (const std::string& content : std::vector<std::string>{
           "%Vec Object: 1 MPI process\nVec_0 = [\n1.\n2.\n-3.\n];\n", petscMatrix + "f = [\n1\n2\n-3\n];\n",
           "3\t\n\t  1\t  2\t -3\t", "1.000e+00 2.000e+00 -3.000e+00 \n", "C0:1 2 \nC1:-3 \n",
           "Component 0\n1\n2\n\nComponent 1\n-3\n", "0 2\n0 1.0\n1 2.0\n2 -3.0\n", boeingMatrix})
    EXPECT_THAT(rhsIn(save(content)), ElementsAre(1, 2, -3)) << content;
}

TEST_F(TextFormats, ATableThatResemblesAHypreVectorStaysATable) {
  EXPECT_THAT(rhsIn(save("0 1\n0 5\n1 6\n")), ElementsAre(0, 0, 1, 1, 5, 6));
}

TEST_F(TextFormats, StatedSymmetryIsExpanded) {
  const Rows symmetric{{3, 5}, {5, 0}};
  EXPECT_EQ(read(freeFemHead + "2 2 2 1 0 0 0\n0 0 3\n1 0 5\n"), symmetric);
  EXPECT_EQ(read("t\n3 1 1 1\nRSA 2 2 2 0\n(3I2) (2I2) (2F4.1)\n 1 3 3\n 1 2\n 3.0 5.0\n"), symmetric);
  EXPECT_EQ(read("t\n2 1 1 0\nPZA 2 2 1 0\n(3I2) (2I2)\n 1 2 2\n 2\n"), (Rows{{0, -1}, {1, 0}}));
}

TEST_F(TextFormats, AFortranFieldWithoutAPointHasAnImpliedOne) {
  const std::string head = "t\n3 1 1 1\nRUA 1 2 2 0\n(3I2) (2I2) ";
  const std::string pattern = "\n 1 2 3\n 1 1\n";
  EXPECT_EQ(read(head + "(2F8.2)" + pattern + "     200    -1.5\n"), (Rows{{2, -1.5}}));
  EXPECT_EQ(read(head + "(1P,2F4.1)" + pattern + "2000-150\n"), (Rows{{20, -1.5}}));
  EXPECT_EQ(read(head + "(2E8.2)" + pattern + "     200  -15E+1\n"), (Rows{{2, -1.5}}));
  refused(head + "(2E8.2)" + pattern + "     200    -1.5\n", "7: .*write each with its point");
}

TEST_F(TextFormats, DealIIBlocksThatCannotBeReadAreNamed) {
  refused("Component (0,0)\n4.000e+00\n", "1: .*print_formatted");
  for (const char* cut : {"Block (1, 0)", "Block (1, 1)"})
    expectError([&] { systemIn(save(dealBlocks.substr(0, dealBlocks.find(cut)))); }, "truncated");
}

TEST_F(TextFormats, ASystemIsRefusedByTheMemoryThatItsSolveNeeds) {
  const std::string file = save(general + "50000000 50000000 1\n1 1 1\n");
  expectError(
      [&] {
        parseMatrix(file, Request{Request::Use::system, {}, {}, Numbers::real, 4e9});
      },
      "K.mtx:2: solving with a matrix of 50000000 x 50000000 with 1 entry needs");
}

TEST_F(TextFormats, TruncationIsNoticed) {
  expectCutsRefused(petscDense, 0, 2);
  expectCutsRefused(petscMatrix, 0, std::string("zzz);\n").size());
  expectCutsRefused(freeFemMatrix, freeFemHead.size() + std::string("3 3 5 0").size(), 1);
  expectCutsRefused(rutherfordMatrix, std::string("% title\n3 1 1 1").size(), 1);
  refused(boeingMatrix.substr(0, boeingMatrix.find("800D")), "9: .*truncated");
  for (const char* cut : {"(0,2) 1\n(1,0) 1\n", "0 2 1\n1 0 1\n"})
    expectError([&] { systemIn(save(cut)); }, ":2: .*after 2 rows.*truncated");
  refused(dealMatrix + "(2,", "6: expected");
  expectError([&] { rhsIn(save("7\n1 2 3 4 5\n6      \n")); }, ":3: .*truncated.* 6 of 7");
  expectError([&] { systemIn(save("0 3 0 3\n" + fromZero)); }, ":6: .*truncated.*row 3");
}

TEST_F(TextFormats, InconsistenciesAreNamed) {
  refused(replaced(petscMatrix, "(5,3)", "(4,3)"), "12: .*5 entries.* 4");
  refused(replaced(petscMatrix, "(5,3)", "(5,4)"), "5: .*complex");
  refused(replaced(petscMatrix, "(5,3)", "(5000000000,3)"), "5: .*more than the file can hold");
  refused(replaced(petscMatrix, "= 3 3", "= 2 3"), "10: row index 3 is out of range");
  refused(freeFemMatrix + "1 0 1\n", "9: .*more entries");
  refused(replaced(dealMatrix, " 4", " (4,1)"), "1: .*complex");
  refused(replaced(boeingMatrix, "RUA", "CUA"), "3: complex");
  refused(replaced(boeingMatrix, "RUA", "RUE"), "3: .*assembled");
  refused(replaced(boeingMatrix, "1346", "1436"), "6: .*pointers do not ascend");
  refused(replaced(boeingMatrix, "13213", "13214"), "9: row index 4");
  refused(replaced(boeingMatrix, "3D9.3", "3A9"), "4: .*Fortran format");
  expectError([&] { rhsIn(save(rutherfordMatrix)); }, "no right-hand side");
  expectError([&] { systemIn(save(fromOne + "0 1 1\n")); }, ":6: .*no entry lies in column 0");
  expectError([&] { systemIn(save(fromOne) + ":K"); }, "no named variables");
}

TEST_F(TextFormats, HyprePartsAreJoined) {
  save("0 1 0 1\n0 0 4\n0 2 0.25\n1 1 -1.5\n", "A.00000");
  expectError([&] { systemIn(path("A")); }, "column 2.*A.00001 missing");
  save("2 2 2 2\n2 0 2\n2 2 8\n", "A.00002");
  expectError([&] { systemIn(path("A")); }, "A.00001 is missing");
  save("2 1 2 1\n", "A.00001");
  for (const char* name : {"A", "A.00000", "A.00001", "A.00002"})
    EXPECT_EQ(systemIn(path(name)), sample) << name;
  save("1 2 1 2\n1 1 1\n2 2 1\n", "A.00003");
  expectError([&] { systemIn(path("A")); }, "A.00003:1: .*one run");
  save("0 0\n0 1.0e0\n", "b.00000");
  save("1 2\n1 2.0e0\n2 -3.0e0\n", "b.00001");
  EXPECT_THAT(rhsIn(path("b")), ElementsAre(1, 2, -3));
}

TEST_F(TextFormats, VariablesAreChosenOrListed) {
  const std::string file = save(petscMatrix + "x = [\n7\n8\n9\n];\nb = [\n1\n2\n3\n];\n", "all.m");
  EXPECT_EQ(systemIn(file), sample);
  EXPECT_THAT(rhsIn(file), ElementsAre(1, 2, 3));
  EXPECT_THAT(rhsIn(file + ":x"), ElementsAre(7, 8, 9));
  expectError([&] { parseArray(file); }, "several.*K \\(3 x 3, sparse\\), x \\(3 x 1\\), b .*all.m:x");
  expectError([&] { rhsIn(file + ":y"); }, "no variable \"y\"; the file holds K");
  expectError([&] { systemIn(save(petscMatrix + replaced(petscMatrix, " K ", " M "))); }, "several");
}

TEST(Triangles, AreMirroredOrReported) {
  SerialMatrix half = compress(2, 2, {{0, 0, 3}, {1, 0, 5}, {0, 1, 0}});
  expectError([&] { settleTriangle(half, "K", false); }, "K holds only the lower triangle.*--mirror");
  EXPECT_EQ(settleTriangle(half, "K", true), "");
  EXPECT_EQ(dense(half), (Rows{{3, 5}, {5, 0}}));
  expectError([&] { settleTriangle(half, "K", true); }, "both triangles");
  SerialMatrix regular = compress(2, 2, {{0, 0, 3}, {0, 1, 5}, {1, 1, 1}});
  EXPECT_THAT(settleTriangle(regular, "K", false), testing::HasSubstr("upper triangle"));
  EXPECT_EQ(dense(regular), (Rows{{3, 5}, {0, 1}}));
}

}  // namespace
}  // namespace Pommel::IO::Testing
