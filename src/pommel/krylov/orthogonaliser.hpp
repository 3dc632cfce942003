#pragma once

#include <vector>

#include "pommel/kernels/vector.hpp"

namespace Pommel {

/// The start of a vector's values, in a form that a Kokkos view can hold.
struct VectorAddress {
  const double* values;
};
using Addresses = std::vector<VectorAddress>;

/// y = scale·(keep·y + Σ weights[j]·vectors[j]), in one pass over memory. With keep = 0, y is not read.
class LinearCombination {
 public:
  void operator()(const Vector& y, double keep, const Addresses& vectors, const double* weights,
                  double scale = 1);

 private:
  DeviceArray<VectorAddress> table_;
  Vector weights_;
};

/// Gram–Schmidt in two passes over the basis and one reduction.
///
/// The pass that takes the new vector's inner products also takes those of the vector before it. They give
/// the Gram matrix G of the basis, and solving G·h = Vᵀw removes the error that makes classical
/// Gram–Schmidt unstable. The norm follows from Pythagoras. Only under heavy cancellation is there a second
/// round.
class Orthogonaliser {
 public:
  explicit Orthogonaliser(Comm comm) : comm_(std::move(comm)) {}

  /// Makes w a unit vector orthogonal to `basis`, which must have grown by one vector since the last call, or
  /// have just one. Writes the coefficients to h, and returns the norm: 0 if w lies in the basis's span.
  double extend(const Addresses& basis, const Vector& w, double* h);

 private:
  /// Adds this round's coefficients to h. Returns w's squared norm before and after.
  std::pair<double, double> project(const Addresses& basis, const Vector& w, double* h);

  Comm comm_;
  std::vector<std::vector<double>> gram_;
  std::vector<double> products_;
  std::vector<double> step_;
  DeviceArray<VectorAddress> table_;
  LinearCombination combination_;
};

}  // namespace Pommel
