#include "pommel/io/files.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <cmath>

#include "pommel/io/assembly.hpp"
#include "scratch.hpp"

namespace Pommel::IO::Testing {
namespace {

using Files = Scratch;

Comm world() { return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD)); }

/// Ids dealt out like cards, from the highest down.
RCP<const Map> dealtMap(int size) {
  const Comm comm = world();
  std::vector<GlobalOrdinal> ids;
  for (int id = size - 1 - comm->getRank(); id >= 0; id -= comm->getSize()) ids.push_back(id);
  return makeMap(ids, comm);
}

double formula(GlobalOrdinal i, GlobalOrdinal j) {
  return (i + 2 * j) % 3 == 0 ? std::sin(static_cast<double>(i + 1)) * std::pow(10.0, 30 * j - 100) : 0;
}

RCP<CrsMatrix> formulaMatrix(int rows, int columns) {
  const RCP<const Map> map = dealtMap(rows);
  const std::vector<GlobalOrdinal> ids = ownedIds(*map);
  return makeMatrix(map, dealtMap(columns), [&](LocalOrdinal row, std::vector<Entry>& entries) {
    for (int j = 0; j < columns; ++j) {
      if (formula(ids[row], j) != 0) entries.push_back({j, formula(ids[row], j)});
    }
  });
}

template <class Formula>
void expectEntries(const CrsMatrix& matrix, int rows, int columns, const Formula& expected) {
  EXPECT_EQ(globalSize(*rowMapOf(matrix)), rows);
  const std::vector<GlobalOrdinal> ids = ownedIds(*rowMapOf(matrix));
  for (std::size_t i = 0; i < ids.size(); ++i) {
    std::vector<Entry> entries;
    rowsOf(matrix)(static_cast<LocalOrdinal>(i), entries);
    std::vector<double> row(columns);
    for (const Entry& entry : entries) row.at(entry.column) += entry.value;
    for (int j = 0; j < columns; ++j) EXPECT_EQ(row[j], expected(ids[i], j)) << ids[i] << ',' << j;
  }
}

TEST_F(Files, SystemsSurviveARoundTripExactly) {
  for (const int size : {1, 2, 10}) {
    writeMatrix(path("K.mtx.gz"), *formulaMatrix(size, size), "two\nlines");
    const RCP<CrsMatrix> matrix = readSystem(path("K.mtx.gz"), world());
    expectEntries(*matrix, size, size, formula);
    const std::vector<GlobalOrdinal> ids = ownedIds(*rowMapOf(*matrix));
    EXPECT_TRUE(std::is_sorted(ids.begin(), ids.end()));
    EXPECT_NEAR(ids.size(), 1.0 * size / world()->getSize(), 1);
    EXPECT_EQ(rowMapOf(*matrix).get(), domainMapOf(*matrix).get());
  }
}

TEST_F(Files, RectangularMatricesTakeTheGivenMaps) {
  writeMatrix(path("G.mtx"), *formulaMatrix(7, 2));
  expectEntries(*readMatrix(path("G.mtx"), dealtMap(7), dealtMap(2)), 7, 2, formula);
  expectError([&] { readMatrix(path("G.mtx"), dealtMap(7), dealtMap(3)); }, "G.mtx is 7 x 2, but 7 x 3");
  expectError([&] { readSystem(path("G.mtx"), world()); }, "square");
}

TEST_F(Files, BareTripletsAreFilledToASquare) {
  expectEntries(*readSystem(save("1 3 5\n"), world()), 3, 3,
                [](auto i, int j) { return i == 0 && j == 2 ? 5 : 0; });
}

TEST_F(Files, TripletsWithoutALastRowGetAWarning) {
  const BlockSystem system = readCheckedSystem(save("1 3 5\n2 1 5\n"), world(), false);
  EXPECT_EQ(system.warnings.size(), world()->getRank() == 0 ? 1U : 0U);
  EXPECT_THAT(system.warnings, testing::Each(testing::HasSubstr("truncated")));
}

TEST_F(Files, BlocksReachEveryRank) {
  const std::string b = save("1 1 1\n1 2 1\n", "B");
  const BlockSystem system = readBlockSystem({{1, 0, b}, {0, 1, b, true}}, world());
  EXPECT_THAT(system.blockSizes, testing::ElementsAre(2, 1));
  expectEntries(*system.matrix, 3, 3, [](auto i, int j) { return (i == 2) != (j == 2) ? 1 : 0; });
}

TEST_F(Files, VectorsKeepTheOrderOfTheFile) {
  writeVectors(path("x.mtx"), *readVectors(save("0.1 5\n-2 6\n"), dealtMap(2)));
  if (world()->getRank() == 0) {
    EXPECT_EQ(load("x.mtx"),
              "%%MatrixMarket matrix array real general\n2 2\n0.10000000000000001\n-2\n5\n6\n");
  }
  const RCP<const Map> map = dealtMap(5);
  const std::vector<GlobalOrdinal> ids = ownedIds(*map);
  EXPECT_THAT(valuesOf(*readVectors(save("0 1 2 3 4\n"), map)), testing::ElementsAreArray(ids));
  EXPECT_THAT(readLabels(save("0\n1\n2\n3\n4.0\n"), map), testing::ElementsAreArray(ids));
}

TEST_F(Files, ErrorsReachEveryRank) {
  expectError([&] { readSystem(save(general + "2 2 1\n1 1 nan\n"), world()); }, "K.mtx:3: .*finite");
  expectError([&] { readSystem(save(general + "0 0 0\n"), world()); }, "no rows");
  expectError([&] { readVectors(save("1\n2\n"), dealtMap(3)); }, "has 2 rows, but 3");
  expectError([&] { readLabels(save("1 1\n2 2\n"), dealtMap(2)); }, "one label");
  expectError([&] { requireWritable(path("absent/x"), world()); }, "cannot write");
  expectError([&] { writeMatrix(path("absent/x"), *formulaMatrix(2, 2)); }, "cannot write");
}

}  // namespace
}  // namespace Pommel::IO::Testing
