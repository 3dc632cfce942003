#pragma once

#include "pommel/kernels/vector.hpp"

namespace Pommel {

/// Host storage through which a direct solver reads and writes a distributed vector.
class RootVector {
 public:
  /// With `gather`, rank 0 holds the whole vector. Otherwise each rank holds its own part.
  RootVector(const Layout& layout, bool gather);

  /// Collective. Returns the values that this rank holds.
  double* collect(const ConstVector& x);
  /// Collective. The way back.
  void distribute(const Vector& y);

 private:
  Layout layout_;
  bool gather_;
  Values mine_;
  Values whole_;
  std::vector<int> counts_;
  std::vector<int> offsets_;
};

}  // namespace Pommel
