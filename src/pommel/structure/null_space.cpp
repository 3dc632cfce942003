#include "pommel/structure/null_space.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {

void Subspace::add(const Vector& x) {
  const double original = norm(comm_, x);
  removeFrom(x);
  removeFrom(x);
  const double size = norm(comm_, x);
  if (size <= 1e-6 * original) return;
  assign(x, 1 / size, x);
  basis_.push_back(x);
}

double Subspace::removeFrom(const Vector& x) const {
  double removed = 0;
  for (const Vector& direction : basis_) {
    const double share = dot(comm_, direction, x);
    combine(x, 1, x, -share, direction);
    removed = std::hypot(removed, share);
  }
  return removed;
}

Vector constantMode(const PositiveForm& form, int field) {
  Values ones(form.dirichlet[field].size());
  for (std::size_t i = 0; i < ones.size(); ++i) ones[i] = form.dirichlet[field][i] != 0 ? 0 : 1;
  return copyToDevice(ones);
}

ConstantModes findConstantModes(const PositiveForm& form) {
  constexpr double rounding = 1e-11;
  const BlockMatrix& k = *form.matrix;
  ConstantModes modes{std::vector<bool>(k.fieldCount()), std::vector<bool>(k.fieldCount())};
  for (int field = k.fieldCount() > 1 ? 1 : 0; field < k.fieldCount(); ++field) {
    const Vector ones = constantMode(form, field);
    bool right = norm(k.comm(), ones) > 0;
    for (int other = 0; other < k.fieldCount() && right; ++other) {
      const MatrixPtr& block = k.block(other, field);
      if (block.is_null()) continue;
      const Vector image = makeVector(k.field(other));
      block->act(ones, image);
      right = norm(k.comm(), image) <= rounding * frobeniusNorm(*block);
    }
    bool left = right;
    for (int other = 0; other < k.fieldCount() && left; ++other) {
      const MatrixPtr& block = k.block(field, other);
      if (block.is_null()) continue;
      const Vector image = makeVector(k.field(field));
      block->act(randomVector(k.field(other), 5), image);
      left = std::abs(dot(k.comm(), ones, image)) <= rounding * norm(k.comm(), image);
    }
    modes.right[field] = right;
    modes.left[field] = left;
  }
  return modes;
}

}  // namespace Pommel
