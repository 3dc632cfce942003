#include "pommel/structure/null_space.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

/// What assembly leaves of a row sum that should vanish.
constexpr double rowSumRounding = 1e-11;

}  // namespace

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

bool vanishesInUserUnits(const BlockMatrix& k, const ConstVector& z, double image) {
  const double enough = image / (rowSumRounding * norm(k.comm(), z));
  const auto isLarge = [&](double value) { return std::abs(value) >= enough; };
  bool found = image == 0;
  for (const std::vector<MatrixPtr>& row : k.blocks()) {
    for (const MatrixPtr& block : row) {
      if (found || block.is_null()) continue;
      const double* values = block->entries().values.data();
      found = std::any_of(values, values + block->entries().entryCount(), isLarge);
    }
  }
  return onAnyRank(k.comm(), found);
}

ConstantModes findConstantModes(const PositiveForm& form, const Units& units) {
  const BlockMatrix& k = *form.matrix;
  const std::vector<bool> none(k.fieldCount());
  ConstantModes modes{none, none};
  for (int field = k.fieldCount() > 1 ? 1 : 0; field < k.fieldCount(); ++field) {
    const Vector ones = constantMode(form, field);
    const Vector work = makeVector(k.field(field));
    const auto sizeOver = [&](const Vector& factors) {
      divideEntries(work, ones, k.part(factors, field));
      return norm(k.comm(), work);
    };
    const double size = sizeOver(units.columns);
    double moved = 0;
    double movedForUser = 0;
    for (int other = 0; other < k.fieldCount(); ++other) {
      if (k.block(other, field).is_null()) continue;
      const Vector image = makeVector(k.field(other));
      k.block(other, field)->act(ones, image);
      movedForUser = std::hypot(movedForUser, norm(k.comm(), image));
      multiplyEntries(image, k.part(units.rows, other), image);
      moved = std::hypot(moved, norm(k.comm(), image));
    }
    modes.right[field] =
        size > 0 && moved <= rowSumRounding * size && vanishesInUserUnits(k, ones, movedForUser);
    bool left = modes.right[field];
    const double leftSize = left ? sizeOver(units.rows) : 0;
    for (int other = 0; other < k.fieldCount() && left; ++other) {
      if (k.block(field, other).is_null()) continue;
      const Vector x = randomVector(k.field(other), 5);
      multiplyEntries(x, k.part(units.columns, other), x);
      k.block(field, other)->act(x, work);
      left = std::abs(dot(k.comm(), ones, work)) <= rowSumRounding * leftSize;
    }
    modes.left[field] = left;
  }
  return modes;
}

}  // namespace Pommel
