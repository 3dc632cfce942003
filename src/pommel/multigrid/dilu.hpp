#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// A scaled by the inverse of DILU's pivots E, in the pieces that a sweep reads.
///
/// Row i has the table entry `stencil[i]`, which equal rows share; columns count from i. The triangles are in
/// single precision, and the diagonal makes the row sums exact.
struct Dilu {
  struct Centre {
    /// The entries next to the diagonal are kept apart, so that a sweep has the last result in a register.
    float previous;
    float next;
    double diagonal;
    double inversePivot;
  };

  /// Each thread sweeps this many rows.
  int chunk;
  DeviceArray<int> stencil;
  DeviceArray<Centre> centres;
  DeviceRows<float> lower;
  DeviceRows<float> upper;
  /// Whether rows can be swept four at a time: many share their stencils, and none has a second entry within
  /// three places of the diagonal.
  bool hasRuns;
  /// The entries that reach another rank or thread, for the rows `outsideRows`, with their plain columns.
  DeviceRows<float> outside;
  DeviceArray<int> outsideRows;
};

Dilu factorDilu(const Matrix& a, bool symmetric);

}  // namespace Pommel
