#include "pommel/multigrid/slow_errors.hpp"

#include <array>
#include <cmath>

namespace Pommel {
namespace {

/// A free body answers any imbalance of a load with a vast translation, which would hide all else.
Vector withoutTranslations(const VectorField& field, const ConstVector& x) {
  Values values = copyToHost(x);
  constexpr int counts = 3;
  std::array<double, 6> sums{};
  for (std::size_t i = 0; i < values.size(); ++i) {
    sums[field.components[i]] += values[i];
    ++sums[counts + field.components[i]];
  }
  sumAll(field.matrix->comm(), sums.data(), sums.size());
  for (int c = 0; c < field.width; ++c) sums[c] /= std::max(sums[counts + c], 1.0);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] -= sums[field.components[i]];
  return copyToDevice(values);
}

}  // namespace

SlowError slowError(const VectorField& field, const Operator& cycle, FirstError start, int steps,
                    unsigned seed) {
  const Matrix& a = *field.matrix;
  const auto size = [&](const Vector& x) { return norm(a.comm(), withoutTranslations(field, x)); };
  SlowError result{makeVector(a.rows()), 0};
  const Vector& error = result.error;
  const Vector correction = makeVector(a.rows());
  const Vector rough = randomVector(a.rows(), 40 + seed);
  const Vector load = makeVector(a.rows());
  multiplyEntries(load, copyToDevice(a.diagonal()), rough);
  cycle.act(withoutTranslations(field, load), error);
  if (start == FirstError::SmoothAndRough) combine(error, 1, error, size(error) / size(rough), rough);
  for (int step = 0;; ++step) {
    result.rate = size(error);
    if (!(result.rate > 0) || !std::isfinite(result.rate)) return result;
    assign(error, 1 / result.rate, error);
    if (step == steps) return result;
    a.act(error, load);
    cycle.act(load, correction);
    combine(error, 1, error, -1, correction);
  }
}

}  // namespace Pommel
