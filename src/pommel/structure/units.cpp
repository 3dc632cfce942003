#include "pommel/structure/units.hpp"

#include <array>
#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/equilibrate.hpp"
#include "pommel/structure/balance.hpp"
#include "pommel/structure/shape.hpp"

namespace Pommel {
namespace {

/// Convection and stabilisation make a scaled row a few tens at most. A larger one is in the wrong units.
constexpr double largestNaturalRow = 100;

/// For the largest entry of a random vector's image. A matrix without pivots may be far too small as well.
bool isNaturalSize(double largest) {
  return largest <= largestNaturalRow && (largest == 0 || largest >= 1 / largestNaturalRow);
}

/// rows/columns = balance, and rows·columns = 1/pivot. `balance` takes a field and a local row of K.
template <class Balance>
Units fromPivots(const PositiveForm& form, const Balance& balance) {
  const BlockMatrix& k = *form.matrix;
  const auto rows = allocate<HostArray<double>>(k.rows().size());
  const auto columns = allocate<HostArray<double>>(k.rows().size());
  for (int f = 0; f < k.fieldCount(); ++f) {
    const double* pivots = form.pivots[f].data() - k.offset(f);
    for (int i = k.offset(f), end = k.offset(f + 1); i < end; ++i) {
      columns(i) = 1 / std::sqrt(balance(f, i) * pivots[i]);
      rows(i) = balance(f, i) * columns(i);
    }
  }
  Units units;
  units.rows = onDevice(rows);
  units.columns = onDevice(columns);
  return units;
}

/// Applies the scaled matrix to a random vector. Fills in the rest of `units`, and returns the largest entry
/// of the image.
double probeUnits(const PositiveForm& form, Units& units) {
  const BlockMatrix& k = *form.matrix;
  const Vector x = randomVector(k.rows(), 17);
  const Vector image = makeVector(k.rows());
  multiplyEntries(x, units.columns, x);
  k.act(x, image);
  const auto rows = onHost(units.rows);
  const auto input = onHost(x);
  const auto output = onHost(image);
  double largest = 0;
  double least = HUGE_VAL;
  double greatest = 0;
  units.dominantRows.clear();
  for (int f = 0; f < k.fieldCount(); ++f) {
    const double* pivots = form.pivots[f].data() - k.offset(f);
    const char* dirichlet = form.dirichlet[f].data() - k.offset(f);
    // A penalty's row has its pivot on the diagonal.
    const double dominant = k.block(f, f).is_null() ? 0 : 2 * penaltyCoupling;
    for (int i = k.offset(f), end = k.offset(f + 1); i < end; ++i) {
      if (dirichlet[i] != 0) continue;
      largest = std::max(largest, rows(i) * std::abs(output(i)));
      least = std::min(least, rows(i));
      greatest = std::max(greatest, rows(i));
      if (rows(i) * std::abs(output(i) - pivots[i] * input(i)) < dominant) units.dominantRows.push_back(i);
    }
  }
  std::array<double, 3> extremes{largest, -least, greatest};
  maxAll(k.comm(), extremes.data(), 3);
  if (extremes[2] > 0) {
    units.leastRow = -extremes[1];
    units.greatestRow = extremes[2];
  }
  return extremes[0];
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

Units naturalUnits(const PositiveForm& form) {
  const std::vector<double> factors = balancingFactors(*form.matrix);
  Units units = fromPivots(form, [&](int field, int) { return factors[field]; });
  const double largest = probeUnits(form, units);
  if (isNaturalSize(largest)) return units;

  const MatrixPtr whole = joinBlocks(*form.matrix);
  const Values balance = symmetrisingRowFactors(form, whole);
  Units balanced = fromPivots(form, [&](int, int i) { return balance[i]; });
  balanced.rebalanced = true;
  const double remaining = probeUnits(form, balanced);
  if (isNaturalSize(remaining)) return balanced;
  if (remaining < largest / largestNaturalRow) units = balanced;

  // The pivots are no guide here, as where a diagonal entry is small beside its row.
  Values rows = copyToHost(units.rows);
  Values columns = copyToHost(units.columns);
  equilibrate(whole, rows, columns);
  units.rows = copyToDevice(rows);
  units.columns = copyToDevice(columns);
  probeUnits(form, units);
  return units;
}

}  // namespace Pommel
