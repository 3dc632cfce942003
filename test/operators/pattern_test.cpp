// What a rebuild keeps: patterns, symbolic products and blocks.
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/block_matrix.hpp"
#include "pommel/sparse/product.hpp"
#include "support/algebra.hpp"

namespace Pommel::Test {
namespace {

Sparse withOtherValues(const Sparse& a) {
  return a.changed([](int i, int j, double value) { return value * (2 + std::sin(3 * i + j)); });
}

TEST(Pattern, ASecondProductComputesOnlyTheValues) {
  Random random(1);
  for (const double density : {0.03, 0.1, 0.5}) {
    const Sparse a = randomDense(23, 31, random, density);
    const Sparse b = randomDense(31, 17, random, density);
    PatternPtr left;
    PatternPtr right;
    const auto multiply = [&](const Sparse& x, const Sparse& y) {
      const MatrixPtr first = onKnownPattern(toMatrix(x), left);
      MatrixPtr result = product(first, onKnownPattern(toMatrix(y), right));
      EXPECT_LT(relativeError(toDense(*result), x.dense() * y.dense()), 1e-14);
      return result;
    };
    const MatrixPtr first = multiply(a, b);
    EXPECT_EQ(multiply(withOtherValues(a), withOtherValues(b))->pattern(), first->pattern());
    EXPECT_NE(multiply(a, randomDense(31, 17, random, density))->pattern(), first->pattern());
  }
}

class Sharing : public testing::Test {
 protected:
  static constexpr int size = 24;
  static int fieldOf(int i) { return i % 3 == 0 ? 1 : 0; }

  Sharing() {
    for (const int i : Distribution(size).own) labels.push_back(fieldOf(i));
    earlier = blocksOf(k);
  }
  /// The fields in reverse, negated.
  BlockMatrixPtr blocksOf(const Sparse& a) const {
    return selectFields(*split(*scaled(-1, toMatrix(a)), labels, 2), order);
  }

  Random random{3};
  Sparse k = identity(size) + randomDense(size, size, random, 0.3);
  Buffer<int> labels;
  std::vector<int> order{1, 0};
  BlockMatrixPtr earlier;
};

TEST_F(Sharing, TakesNewValuesAndKeepsUnchangedBlocks) {
  // Only the last rank sees a change, and not in its first row.
  Sparse next = k.changed([](int i, int j, double value) { return i == size - 1 && j == i ? 5 : value; });
  next.rows[2].emplace(size - 2, 0);
  const BlockMatrixPtr blocks = sharedWith(*blocksOf(next), *earlier);
  EXPECT_EQ(relativeError(toDense(*joinBlocks(*blocks)), toDense(*joinBlocks(*blocksOf(next)))), 0);
  EXPECT_EQ(blocks->block(0, 1), earlier->block(0, 1));
  EXPECT_EQ(blocks->block(1, 1)->pattern(), earlier->block(1, 1)->pattern());
}

TEST_F(Sharing, NoticesEveryEntryThatComesOrGoes) {
  for (const int i : {0, size - 1}) {
    for (int j = 0; j < size; ++j) {
      Sparse next = j % 2 == 0 ? k : withOtherValues(k);
      next.rows[i][j] = k.rows[i].count(j) == 0 ? 1 : 0;
      const int f = 1 - fieldOf(i);
      const int g = 1 - fieldOf(j);
      EXPECT_NE(sharedWith(*blocksOf(next), *earlier)->block(f, g)->pattern(),
                earlier->block(f, g)->pattern())
          << i << ", " << j;
    }
  }
}

}  // namespace
}  // namespace Pommel::Test
