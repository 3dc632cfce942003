#include "pommel/operators/permutation.hpp"

#include "pommel/operators/compose.hpp"

namespace Pommel {

Permutation::Permutation(const Buffer<int>& labels, const std::vector<int>& order) {
  if (std::is_sorted(order.begin(), order.end()) && std::is_sorted(labels.begin(), labels.end())) return;
  Buffer<int> positions;
  positions.reserve(labels.size());
  for (const int label : order) {
    for (int i = 0; i < static_cast<int>(labels.size()); ++i) {
      if (labels[i] == label) positions.push_back(i);
    }
  }
  positions_ = copyToDevice(positions);
}

void Permutation::gather(const ConstVector& original, const Vector& sorted, const signed char* signs) const {
  const int* position = positions_.data();
  const double* in = original.data();
  double* out = sorted.data();
  forEach(
      "gather", length(sorted), KOKKOS_LAMBDA(int i) {
        out[i] = (signs != nullptr ? signs[i] : 1) * in[position != nullptr ? position[i] : i];
      });
}

void Permutation::scatter(const ConstVector& sorted, const Vector& original) const {
  const int* position = positions_.data();
  const double* in = sorted.data();
  double* out = original.data();
  forEach(
      "scatter", length(sorted),
      KOKKOS_LAMBDA(int i) { out[position != nullptr ? position[i] : i] = in[i]; });
}

OperatorPtr Permutation::around(const OperatorPtr& a) const {
  if (onEveryRank(a->comm(), positions_.extent(0) == 0)) return a;
  const Vector input = makeVector(a->rows());
  const Vector output = makeVector(a->rows());
  const auto action = [=, permutation = *this](const ConstVector& x, const Vector& y) {
    permutation.gather(x, input);
    a->act(input, output);
    permutation.scatter(output, y);
  };
  return makeOperator("reordered", a->rows(), action, {{"", a}});
}

}  // namespace Pommel
