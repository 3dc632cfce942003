#include "pommel/structure/scaling.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/equilibrate.hpp"

namespace Pommel {
namespace {

/// Ruiz's factors for the rows and for the columns, field after field.
std::pair<Values, Values> equilibration(const System& system, bool fromAllPivots) {
  // Ruiz's iteration has many fixed points, among them one in which the leading block vanishes beside the
  // couplings. Starting from the pivots avoids it. A row with a lone diagonal entry in its block, as an
  // interior point method gives, may be tiny with no harm, so it starts from the field's typical size.
  const BlockMatrix& k = *system.matrix();
  const std::vector<double> factors = balancingFactors(k);
  Values rows;
  Values columns;
  for (int f = 0; f < k.fieldCount(); ++f) {
    const Values& pivots = system.form().pivots[f];
    const double typical = typicalSize(k.comm(), pivots);
    for (int i = 0; i < k.field(f).size(); ++i) {
      const bool meshRow = f == 0 && !k.block(0, 0).is_null() && k.block(0, 0)->entries().length(i) > 1;
      const double size = meshRow || fromAllPivots ? pivots[i] : typical;
      rows.push_back(std::sqrt(factors[f] / size));
      columns.push_back(1 / std::sqrt(factors[f] * size));
    }
  }
  equilibrate(joinBlocks(k), rows, columns);
  return {std::move(rows), std::move(columns)};
}

}  // namespace

std::vector<double> balancingFactors(const BlockMatrix& k) {
  std::vector<double> factors(k.fieldCount(), 1);
  for (int f = 1; f < k.fieldCount(); ++f) {
    const int parent = parentOf(k, f);
    if (parent < 0 || k.block(f, parent).is_null() || k.block(parent, f).is_null()) continue;
    factors[f] = factors[parent] * frobeniusNorm(*k.block(parent, f)) / frobeniusNorm(*k.block(f, parent));
  }
  return factors;
}

std::vector<double> naturalWeights(const System& system) {
  std::vector<double> weights = balancingFactors(*system.matrix());
  for (int f = 0; f < system.fieldCount(); ++f) {
    weights[f] = std::sqrt(weights[f] / typicalSize(system.comm(), system.form().pivots[f]));
  }
  return weights;
}

Values naturalRowWeights(const System& system, bool thorough) {
  if (thorough) return equilibration(system, true).first;
  const std::vector<double> factors = balancingFactors(*system.matrix());
  Values weights;
  weights.reserve(system.layout().size());
  for (int f = 0; f < system.fieldCount(); ++f) {
    for (const double pivot : system.form().pivots[f]) weights.push_back(std::sqrt(factors[f] / pivot));
  }
  return weights;
}

bool hasMixedUnits(const System& system) {
  // Coefficients vary by up to about 1e6 in one field, and meshes add to that.
  constexpr double physicalSpread = 1e9;
  for (const Values& pivots : system.form().pivots) {
    double least = HUGE_VAL;
    double greatest = 0;
    for (const double pivot : pivots) {
      least = std::min(least, pivot);
      greatest = std::max(greatest, pivot);
    }
    if (maxAll(system.comm(), greatest) > physicalSpread * minAll(system.comm(), least)) return true;
  }
  return false;
}

std::vector<Values> equilibratedIdentity(const System& system) {
  const BlockMatrix& k = *system.matrix();
  const auto [rows, columns] = equilibration(system, false);
  std::vector<Values> identity(k.fieldCount());
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int i = k.offset(f); i < k.offset(f + 1); ++i) identity[f].push_back(1 / (rows[i] * columns[i]));
  }
  return identity;
}

}  // namespace Pommel
