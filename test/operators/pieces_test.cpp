#include "pommel/kernels/rows.hpp"
#include "support/checks.hpp"

namespace Pommel::Test {
namespace {

TEST(Pieces, EachRowIsVisitedOnce) {
  for (const int size : {0, 1, 2, 7, 50001}) {
    std::vector<int> visits(size);
    forEachOnHost(size, [&](int i) { ++visits[i]; });
    EXPECT_EQ(visits, std::vector<int>(size, 1));
  }
}

TEST(Pieces, AThreadsExceptionReachesTheCaller) {
  const auto failAtTheEnd = [](int i) {
    if (i == 49999) throw Error("the last row");
  };
  EXPECT_THROW(forEachOnHost(50000, failAtTheEnd), Error);
}

TEST(Pieces, TheirRowsJoinInOrder) {
  constexpr int size = 20000;
  const Rows rows = rowsInPieces(size, [](const Piece& piece) {
    RowWriter writer(piece.size(), std::size_t{2} * piece.size());
    for (int i = piece.begin; i < piece.end; writer.endRow(), ++i) {
      for (int k = 0; k < i % 3; ++k) writer.push(k, i);
    }
    return writer.finish();
  });
  ASSERT_EQ(rows.count(), size);
  for (int i = 0; i < size; ++i) {
    ASSERT_EQ(rows.length(i), i % 3);
    rows.visit(i, [&](int, double value) { ASSERT_EQ(value, i); });
  }
}

}  // namespace
}  // namespace Pommel::Test
