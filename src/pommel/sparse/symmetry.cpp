#include "pommel/sparse/symmetry.hpp"

#include <cmath>

#include "pommel/operators/compose.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

/// yᵀA·x, and the size that it has without cancellation between rows.
struct Probe {
  double value;
  double size;
};

Probe probe(const Operator& a, unsigned rowSeed, unsigned columnSeed) {
  const Vector image = makeVector(a.rows());
  a.act(randomVector(a.columns(), columnSeed), image);
  return {dot(a.comm(), randomVector(a.rows(), rowSeed), image), norm(a.comm(), image)};
}

/// Whether A = factor·Bᵀ.
bool mirrors(const Operator& a, double factor, const Operator& b) {
  const Probe forward = probe(a, 1, 2);
  return std::abs(forward.value - factor * probe(b, 2, 1).value) <= 1e-11 * forward.size;
}

}  // namespace

bool isSymmetric(const Operator& a) {
  const auto* matrix = dynamic_cast<const Matrix*>(&a);
  if (matrix == nullptr) return mirrors(a, 1, a);
  // Scaled to a unit diagonal, since a few huge rows, such as penalties, would hide all the others.
  Values scale = diagonalOf(*matrix);
  for (double& value : scale) value = value != 0 ? 1 / std::sqrt(std::abs(value)) : 1;
  const Vector d = copyToDevice(scale);
  const Vector work = makeVector(a.rows());
  const OperatorPtr unit = makeOperator("", a.rows(), [&](const ConstVector& x, const Vector& y) {
    multiplyEntries(work, d, x);
    a.act(work, y);
    multiplyEntries(y, d, y);
  });
  return mirrors(*unit, 1, *unit);
}

std::optional<std::vector<double>> symmetrisingFactors(const BlockMatrix& k) {
  std::vector<double> factors(k.fieldCount(), 0);
  for (int i = 0; i < k.fieldCount(); ++i) {
    if (!k.block(i, i).is_null() && !isSymmetric(*k.block(i, i))) return {};
    for (int j = 0; j < i; ++j) {
      if (!k.coupled(i, j)) continue;
      if (k.block(i, j).is_null() || k.block(j, i).is_null()) return {};
      if (factors[i] == 0) {
        const double ratio = probe(*k.block(j, i), 3, 4).value / probe(*k.block(i, j), 4, 3).value;
        const double size = frobeniusNorm(*k.block(j, i)) / frobeniusNorm(*k.block(i, j));
        factors[i] = factors[j] * std::copysign(std::abs(size - 1) < 1e-12 ? 1 : size, ratio);
      }
      if (!mirrors(*k.block(i, j), factors[j] / factors[i], *k.block(j, i))) return {};
    }
    if (factors[i] == 0) factors[i] = 1;
  }
  return factors;
}

BlockMatrixPtr withScaledRows(const BlockMatrix& k, const std::vector<double>& factors) {
  Blocks blocks = k.blocks();
  for (int i = 0; i < k.fieldCount(); ++i) {
    for (MatrixPtr& block : blocks[i]) block = scaled(factors[i], block);
  }
  return make<BlockMatrix>(k.fields(), std::move(blocks));
}

}  // namespace Pommel
