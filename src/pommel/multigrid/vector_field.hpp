#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// A matrix on a vector field.
struct VectorField {
  MatrixPtr matrix;
  int width;
  /// The component of each row.
  Buffer<int> components;
};

}  // namespace Pommel
