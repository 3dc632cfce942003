#include <algorithm>
#include <numeric>
#include <random>

#include "pommel/io/block_files.hpp"
#include "pommel/io/output_file.hpp"
#include "pommel/io/partition.hpp"
#include "reading.hpp"

namespace Pommel::IO::Testing {
namespace {

class Parser : public Reading {
 protected:
  std::string compressed(const std::string& content) {
    OutputFile file(path("K.gz"));
    file.write(content);
    file.commit();
    return load("K.gz");
  }
};

const std::string entries = "1 1 400\n2 3 -1.5\n1 2 0.25\n";
const std::string clean = general + "% note\n2 3 3\n" + entries;

TEST_F(Parser, EverySpellingGivesTheCleanResult) {
  const std::vector<std::string> spellings{
      clean,
      replaced(clean, "\n", "\r\n"),
      replaced(clean, "\n", "\r"),
      replaced(clean, "\n", " \n\n  "),
      replaced(clean, " ", "\t"),
      replaced(clean, " ", "\xC2\xA0"),
      replaced(clean, "-", "\xE2\x88\x92"),
      replaced(clean, "note", "caf\xE9"),
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + widened(replaced(clean, "\n", "\r\n"), 2, false),
      "\xFE\xFF" + widened(clean, 2, true),
      widened(clean, 2, false),
      widened(clean, 4, true),
      "% first\n\n" + clean,
      clean.substr(0, clean.size() - 1),
      clean + "% last\n\x1A",
      replaced(clean, general, "%matrixmarket MATRIX Coordinate REAL General\n"),
      replaced(clean, "400", "4.0D+02"),
      replaced(clean, "400", "+.4d3"),
      replaced(clean, "400", "4.0+002"),
      replaced(clean, "1 1 400", "+1 +1 +400. % stiff"),
      general + "2 3 5\n1 1 100\n2 3 -1.5\n1 2 0.25\n1 1 300\n2 1 1e-999\n",
      "%%MatrixMarket matrix array real general\n2 3\n400\n0\n0.25\n0\n0\n-1.5\n",
      entries,
      replaced(entries, " ", ","),
      replaced(entries, " ", ", ") + ",,\n",
      replaced(entries, " ", ";"),
      replaced(entries, "\n", ",\n"),
      "sep=;\n" + replaced(entries, " ", ";"),
      "row,column,value\n" + replaced(entries, " ", ","),
      "\"1\",\"1\",\"400\"\n\"2\" \"3\" \"-1.5\"\n1,2,\"0.25\",,\n",
      replaced(replaced(clean, " ", ","), "\n", ",,\n"),
      "0 0 400\n1 2 -1.5\n0 1 0.25\n",
      "   1.0000000e+00   1.0000000e+00   4.0000000e+02\n1 2 0.25\n2 3 -1.5\n",
      compressed(clean),
      compressed(general) + compressed("2 3 3\n" + entries),
  };
  for (const std::string& spelling : spellings)
    EXPECT_EQ(read(spelling), (Rows{{400, 0.25, 0}, {0, 0, -1.5}})) << spelling;
}

TEST_F(Parser, ExpandsSymmetry) {
  const std::string banner = "%%MatrixMarket matrix ";
  EXPECT_EQ(read(banner + "coordinate real symmetric\n2 2 2\n1 1 3\n2 1 5\n"), (Rows{{3, 5}, {5, 0}}));
  EXPECT_EQ(read(banner + "coordinate integer symmetric\n2 2 2\n1 1 3\n1 2 5\n"), (Rows{{3, 5}, {5, 0}}));
  EXPECT_EQ(read(banner + "coordinate pattern symmetric\n2 2 1\n2 1\n"), (Rows{{0, 1}, {1, 0}}));
  EXPECT_EQ(read(banner + "coordinate real skew-symmetric\n2 2 1\n2 1 5\n"), (Rows{{0, -5}, {5, 0}}));
  EXPECT_EQ(read(banner + "array real symmetric\n2 2\n1\n2\n3\n"), (Rows{{1, 2}, {2, 3}}));
  EXPECT_EQ(read(banner + "array real skew-symmetric\n3 3\n1\n2\n3\n"),
            (Rows{{0, -1, -2}, {1, 0, -3}, {2, 3, 0}}));
}

TEST_F(Parser, CountsLinesAcrossBuffers) {
  const int count = 60000;
  std::string content = general + text("1 1 ", count, '\n');
  for (int i = 1; i < count; ++i) content += "1 1 1\r\n";
  EXPECT_EQ(read(content + "1 1 1"), Rows{{count}});
  refused(content + "1 1 x", text(count + 2, ": \"x\" is not a number"));
  refused(widened(content + "1 1 x", 2, false), text(count + 2, ": \"x\""));
}

TEST_F(Parser, NamesTheLineAndTheFault) {
  refused("", "1: the file holds no data");
  refused(general, "1: .*truncated");
  refused(general + "2 3 4\n" + entries, "5: .*truncated.* 3 of 4");
  refused(general + "2 3 2\n" + entries, "5: .*more entries");
  refused(replaced(clean, " 0.25\n", ""), "6: .*truncated");
  refused(replaced(clean, "0.25", "0.25e"), "6: .*not a number");
  refused(replaced(clean, "0.25", "5%"), "6: .*not a number");
  refused(replaced(clean, "0.25", "+-5"), "6: .*not a number");
  refused(replaced(clean, "0.25", "0,25"), "6: .*decimal comma");
  refused(replaced(clean, "0.25", "1+2i"), "6: .*complex");
  refused(replaced(clean, "0.25", "1 2"), "6: .*complex");
  refused(replaced(clean, "real", "complex"), "1: complex");
  refused(replaced(clean, "general", "genral"), "1: .*genral");
  refused(replaced(clean, " general", ""), "1: .*incomplete");
  for (const char* value : {"NaN", "-inf", "+Infinity", "1e999"})
    refused(replaced(clean, "0.25", value), "6: .*not a finite");
  refused("1 1 1\n#N/A 2 1\n", "2: .*not a number");
  refused("1,0 1,0 2,5\n", "1: .*decimal comma");
  refused("1 1 1e308\n1 1 1e308\n", "2: .*not a finite");
  refused(replaced(clean, "1 2 ", "3 2 "), "6: row index 3 is out of range");
  refused(replaced(clean, "1 2 ", "1 0 "), "6: column index 0 .*start at 1");
  refused(replaced(clean, "1 2 ", "1.5 2 "), "6: .*whole number");
  refused(replaced(clean, "general", "symmetric"), "3: .*square");
  refused(replaced(general, "general", "symmetric") + "2 2 2\n2 1 1\n1 2 1\n", "4: .*both triangles.*line 3");
  refused(replaced(general, "general", "skew-symmetric") + "2 2 1\n1 1 1\n", "3: .*diagonal");
  refused("2 3 3\n" + entries, "1: .*banner is missing");
  refused("My matrix\n" + clean, "1: expected a .*banner");
  refused("BZh91AY", " .*bzip2");
  refused(compressed(clean).substr(0, 40), "1: .*gzip data are truncated");
  expectError([&] { parseMatrix(path("absent")); }, "absent: No such file");
  expectError([&] { parseMatrix(path("")); }, "directory");
}

TEST_F(Parser, RefusesImpossibleSizesAtTheHeader) {
  refused(general + "2 2 900000000000\n1 1 1\n", "2: .*more than the file can hold");
  refused(general + "3000000000 2 1\n1 1 1\n", "2: .*2147483647");
  refused(general + "-2 2 1\n1 1 1\n", "2: .*between 0 and");
  refused("%%MatrixMarket matrix array real general\n2000000000 2000000000\n1\n", "2: .*can hold");
  expectError([&] { parseMatrix(save(general + "2000000000 2 1\n1 1 1\n"), 1e9); }, ":2: .*memory");
  expectError([&] { parseMatrix(save("2000000000 2 1\n"), 1e9); }, ":1: .*memory");
  expectError([&] { parseArray(save(general + "99999 99999 0\n"), Numbers::real, 1e9); }, ":2: .*memory");
}

TEST_F(Parser, ReadsVectors) {
  EXPECT_THAT(parseArray(save("1\n-2.5D0\n\n3")).values, ElementsAre(1, -2.5, 3));
  EXPECT_THAT(parseArray(save("# x y\n1 2\n3 4\n")).values, ElementsAre(1, 3, 2, 4));
  EXPECT_THAT(parseArray(save(general + "3 1 2\n2 1 4\n2 1 1\n")).values, ElementsAre(0, 5, 0));
  expectError([&] { parseArray(save("1\n2 3\n")); }, ":2: expected 1 number");
  expectError([&] { parseArray(save("1,5\n2,5\n")); }, ":1: .*decimal comma");
  expectError([&] { parseArray(save("1 1 7\n2 1 8\n3 1 9\n")); }, ":1: .*row numbers");
  expectError([&] { parseArray(save("1\n2.5\n"), Numbers::whole); }, ":2: .*whole number");
}

TEST_F(Parser, ReadsCommaSeparatedVectors) {
  for (const char* table :
       {"1,2\n3.5,4\n", "1, 2\n3.5, 4\n", "1,2,\r\n3.5,4,\r\n", "\"1\",\"2\"\n\"3.5\",\"4\"\n",
        "Loads\nb1,b2\n1,2\n,\n3.5,4", "\"1\";\"2\";\n3.5;4;\n"})
    EXPECT_THAT(parseArray(save(table)).values, ElementsAre(1, 3.5, 2, 4)) << table;
  for (const char* vector : {"1,2,3", "1,\n2,\n3,\n", "\"1\"\n\"2\"\n\"3\"\n", "b\n1\n2\n3\n"})
    EXPECT_THAT(parseArray(save(vector)).values, ElementsAre(1, 2, 3)) << vector;
  EXPECT_THAT(parseArray(save("1,-2\n3,4\n")).values, ElementsAre(1, 3, -2, 4));
}

TEST_F(Parser, NeverTakesOneNumberForTwo) {
  for (const char* table : {"1,5\n2\n", "2\n1,5\n", "\"1,5\"\n", "1,5;2,5\n", "1,5\t2\n", "1,5e-3\n-2,0E+1\n",
                            "1,234.5\n2,000.0\n"})
    expectError([&] { parseArray(save(table)); }, ":[12]: .*decimal comma");
  expectError([&] { parseArray(save("1.5,,3\n")); }, ":1: a number is missing");
  expectError([&] { parseArray(save("1.5,2\n,3\n")); }, ":2: a number is missing");
  expectError([&] { parseArray(save(",0\n0,1.5\n1,2.5\n2,3.5\n")); }, ":2: .*row numbers");
  expectError([&] { parseArray(save("1.5,2.5 3.5\n")); }, ":1: .*not with both");
  expectError([&] { parseArray(save("NaN\n1\n")); }, ":1: .*not a finite");
}

TEST_F(Parser, JoinsBlocks) {
  const std::string a = save(general + "2 2 2\n1 1 1\n2 2 2\n", "A.mtx");
  const std::string b = save("1 1 3\n", "B.txt");
  const JoinedBlocks blocks = joinBlocks({{1, 0, b, false, -1}, {0, 0, a}, {0, 1, b, true}});
  EXPECT_THAT(blocks.blockSizes, ElementsAre(2, 1));
  EXPECT_EQ(dense(blocks.matrix), (Rows{{1, 0, 3}, {0, 2, 0}, {-3, 0, 0}}));
  expectError([&] { joinBlocks({{0, 0, a}, {1, 0, save(clean)}}); }, "A.mtx has 2 rows.*K.mtx has 3 columns");
  expectError([&] { joinBlocks({{0, 0, a}, {0, 0, b}}); }, "twice.*A.mtx.*B.txt");
  expectError([&] { joinBlocks({{0, 0, a}, {2, 2, a}}); }, "field 2");
}

TEST(PublicFiles, MatchTheirPublishedContents) {
  const char* data = std::getenv("POMMEL_TEST_DATA");
  if (data == nullptr) GTEST_SKIP() << "POMMEL_TEST_DATA is not set";
  const std::string samples = text(data, "/matrix-market/");
  std::ifstream sources(samples + "SOURCES.txt");
  int checked = 0;
  std::string name;
  for (std::string line; std::getline(sources, line);) {
    if (!line.empty() && line[0] != ' ') name = line;
    if (line.find("  contents: ") != 0) continue;
    Rows expected;
    std::istringstream list(replaced(replaced(line.substr(line.find('[')), "[", " "), ",", " "));
    for (std::string row; std::getline(list, row, ']') && !row.empty();) {
      std::istringstream numbers(row);
      expected.emplace_back(std::istream_iterator<double>(numbers), std::istream_iterator<double>());
    }
    EXPECT_EQ(dense(parseMatrix(samples + name)), expected) << name;
    ++checked;
  }
  EXPECT_GE(checked, 13);
}

TEST(PublicFiles, OriginalsMatchTheirConversions) {
  const char* data = std::getenv("POMMEL_TEST_DATA");
  if (data == nullptr) GTEST_SKIP() << "POMMEL_TEST_DATA is not set";
  const auto at = [data](const std::string& system, const std::string& file) {
    return text(data, "/systems/", system, '/', file);
  };
  const auto expectSame = [&](const SerialMatrix& original, const std::string& system) {
    const SerialMatrix converted = parseMatrix(at(system, "K.mtx.gz"));
    EXPECT_EQ(original.offsets, converted.offsets) << system;
    EXPECT_EQ(original.columns, converted.columns) << system;
    EXPECT_EQ(original.values, converted.values) << system;
  };
  expectSame(parseMatrix(at("maxwell2d_small", "original/matrices_homogeneous2.mtx")), "maxwell2d_small");
  const std::string kkt = "sqd_qpcboei1_3x3";
  expectSame(parseMatrix(at(kkt, "original/K_5.mtx")), kkt);
  EXPECT_EQ(parseArray(at(kkt, "original/rhs_5.rhs")).values, parseArray(at(kkt, "b.mtx.gz")).values);
  const auto stokes = [&](const char* block) {
    return at("muelu_stokes_q2q1", text("original/Q2Q1_9x9_", block, ".mm"));
  };
  const SerialMatrix whole = parseMatrix(stokes("BigA"));
  expectSame(whole, "muelu_stokes_q2q1");
  const SerialMatrix blocks =
      joinBlocks({{0, 0, stokes("A")}, {0, 1, stokes("Bt")}, {1, 0, stokes("B")}}).matrix;
  EXPECT_EQ(blocks.columns, whole.columns);
  EXPECT_THAT(blocks.values, testing::Pointwise(testing::DoubleNear(1e-12), whole.values));
}

/// A grid with two fields in a random order. The couplings point one way only, and the last row is dense.
TEST(Partition, GivesCompactPartsWithEveryField) {
  const int side = 48;
  const int points = side * side;
  const int size = 2 * points + 1;
  std::vector<int> place(size - 1);
  std::iota(place.begin(), place.end(), 0);
  std::shuffle(place.begin(), place.end(), std::mt19937(1));
  std::vector<Triplet> mesh;
  for (int p = 0; p < points; ++p) {
    if (p % side > 0) mesh.push_back({place[p], place[p - 1], 1});
    if (p >= side) mesh.push_back({place[p], place[p - side], 1});
    mesh.push_back({place[points + p], place[p], 1});
  }
  std::vector<Triplet> all = mesh;
  for (int column = 0; column < size; ++column) all.push_back({size - 1, column, 1});
  for (const int parts : {2, 3, 8}) {
    const std::vector<int> owners = partitionRows(compress(size, size, all), parts);
    const auto cut = std::count_if(mesh.begin(), mesh.end(),
                                   [&](const Triplet& t) { return owners[t.row] != owners[t.column]; });
    EXPECT_EQ(owners, partitionRows(compress(size, size, all), parts));
    // Straight strips would cut one coupling for each grid line; a split blind to the graph cuts thousands.
    EXPECT_LE(cut, 2 * side * (parts - 1));
    for (int part = 0; part < parts; ++part) {
      EXPECT_NEAR(std::count(owners.begin(), owners.end(), part), 1.0 * size / parts, 0.05 * size / parts);
      const auto first =
          std::count_if(place.begin(), place.begin() + points, [&](int row) { return owners[row] == part; });
      EXPECT_NEAR(first, 1.0 * points / parts, 0.05 * points / parts);
    }
  }
}

TEST(Partition, KeepsComponentsTogether) {
  const std::vector<int> owners = partitionRows(compress(6, 6, {{0, 4, 1}, {2, 4, 1}, {1, 5, 1}}), 2);
  EXPECT_THAT(owners, testing::AnyOf(ElementsAre(0, 1, 0, 1, 0, 1), ElementsAre(1, 0, 1, 0, 1, 0)));
  EXPECT_THAT(partitionRows(compress(1, 1, {}), 3), ElementsAre(testing::Lt(3)));
}

}  // namespace
}  // namespace Pommel::IO::Testing
