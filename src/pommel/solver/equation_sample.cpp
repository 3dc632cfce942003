#include "pommel/solver/equation_sample.hpp"

#include <cmath>

#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// Each half of the sample has this many equations, or this share of them if that is more. With 150 for each
/// unknown, the least residual is missed by a few per cent.
constexpr double leastSampled = 2000;
constexpr double sampledShare = 0.01;

}  // namespace

EquationSample::EquationSample(const System& system, const ConstVector& residual) : k_(*system.matrix()) {
  const Vector natural = makeVector(k_.rows());
  multiplyEntries(natural, system.units().rows, residual);
  const double size = norm(k_.comm(), natural);
  const double overSize = std::isnormal(size) ? 1 / size : 0;
  const auto all = static_cast<double>(k_.rows().globalSize());
  const double wanted = std::max(leastSampled, sampledShare * all);
  const auto r = onHost(natural);
  const auto units = onHost(system.units().rows);
  Values weights;
  for (int f = 0; f < k_.fieldCount(); ++f) {
    Buffer<int> rows;
    for (int i = k_.offset(f); i < k_.offset(f + 1); ++i) {
      const double chance = wanted / all + wanted * (r(i) * overSize) * (r(i) * overSize);
      const auto draw = static_cast<std::int64_t>(scrambled(k_.rows().first() + i) >> 11);
      if (!(static_cast<double>(draw) * 0x1p-53 < chance)) continue;
      rows.push_back(i - k_.offset(f));
      weights.push_back(units(i) / std::sqrt(std::min(chance, 1.0)));
    }
    rows_.push_back(copyToDevice(rows));
  }
  weights_ = copyToDevice(weights);
}

Vector EquationSample::of(const ConstVector& b) const {
  auto sampled = allocate<Vector>(weights_.extent(0));
  for (int f = 0, first = 0; f < k_.fieldCount(); first += static_cast<int>(rows_[f++].extent(0))) {
    const int* row = rows_[f].data();
    const double* weight = weights_.data() + first;
    const double* in = b.data() + k_.offset(f);
    double* out = sampled.data() + first;
    forEach(
        "sample", static_cast<int>(rows_[f].extent(0)),
        KOKKOS_LAMBDA(int r) { out[r] = weight[r] * in[row[r]]; });
  }
  return sampled;
}

Vector EquationSample::ofImage(const ConstVector& x) const {
  auto sampled = allocate<Vector>(weights_.extent(0));
  fill(sampled, 0);
  for (int f = 0, first = 0; f < k_.fieldCount(); first += static_cast<int>(rows_[f++].extent(0))) {
    for (int g = 0; g < k_.fieldCount(); ++g) {
      if (!k_.block(f, g).is_null())
        k_.block(f, g)->addListedRows(rows_[f], weights_.data() + first, k_.part(x, g),
                                      sampled.data() + first);
    }
  }
  return sampled;
}

}  // namespace Pommel
