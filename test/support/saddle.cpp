#include "support/saddle.hpp"

#include <numeric>

#include "pommel/base/error.hpp"

namespace Pommel::Test {

Saddle::Saddle(Pattern pattern, unsigned seed, const Traits& traits) : sizes{14, 6} {
  Random random(seed);
  if (pattern != Pattern::Pair) sizes.push_back(4);
  k = Dense(size(), size());
  const auto couple = [&](int i, int j, double sign) {
    Dense upper = randomDense(sizes[i], sizes[j], random, 0.3);
    for (int c = 0; c < sizes[j]; ++c) upper(c * sizes[i] / sizes[j], c) = 2;
    setBlock(j, i, -sign * transpose(upper));
    if (traits.unequalCouplings) upper = upper + 0.2 * randomDense(sizes[i], sizes[j], random, 0.3);
    setBlock(i, j, sign * upper);
  };
  setBlock(0, 0, randomDefinite(sizes[0], random));
  if (traits.convection)
    setBlock(0, 0, block(0, 0) + 2 * skewPart(randomDense(sizes[0], sizes[0], random, 0.2)));
  couple(0, 1, 1);
  if (pattern == Pattern::Arrow || pattern == Pattern::General) couple(0, 2, 1);
  if (pattern == Pattern::Chain || pattern == Pattern::General) couple(1, 2, -1);
  for (int f = 1; f < fieldCount(); ++f) {
    const bool definite = f == 2 && pattern != Pattern::Chain;
    if (definite || traits.stabilised)
      setBlock(f, f, (definite ? 1 : 0.1) * randomDefinite(sizes[f], random));
  }
}

int Saddle::offset(int field) const { return std::accumulate(sizes.begin(), sizes.begin() + field, 0); }

Dense Saddle::perField(const std::vector<double>& values) const {
  std::vector<Dense> blocks(sizes.size());
  for (int f = 0; f < fieldCount(); ++f) blocks[f] = values[f] * identity(sizes[f]);
  return blockDiagonal(blocks);
}

std::string Saddle::blockSizes() const {
  std::string list;
  for (const int count : sizes) list += text(list.empty() ? "" : ",", count);
  return list;
}

FieldDistributions Saddle::evenFields() const { return FieldDistributions(sizes.begin(), sizes.end()); }

LinearOp Saddle::blocked(const Dense& matrix, const FieldDistributions& fields, ZeroBlock zero) const {
  std::vector<std::vector<LinearOp>> blocks(sizes.size(), std::vector<LinearOp>(sizes.size()));
  for (int i = 0; i < fieldCount(); ++i) {
    for (int j = 0; j < fieldCount(); ++j) {
      const Dense values = matrix.part(offset(i), offset(j), sizes[i], sizes[j]);
      Sparse entries(values);
      for (int row = 0; row < sizes[i] && zero == ZeroBlock::StoredZeros; ++row)
        entries.rows[row][row % sizes[j]] += 0;
      if (frobenius(values) != 0 || zero == ZeroBlock::EmptyMatrix || zero == ZeroBlock::StoredZeros) {
        blocks[i][j] = matrixOp(entries, fields[i], fields[j]);
      } else if (zero == ZeroBlock::ZeroOperator) {
        blocks[i][j] = zeroOp(fields[i], fields[j]);
      }
    }
  }
  return blockedOp(blocks);
}

}  // namespace Pommel::Test
