#pragma once

#include "pommel/setup/context.hpp"

/// Augmentation for edge elements (Greif and Schötzau 2007). With W = B·G the augmented block is spectrally
/// equivalent to A + η·M, which is sparse. All functions are collective.
namespace Pommel {

struct MaxwellOperators {
  /// The edge mass matrix M.
  MatrixPtr mass;
  /// The discrete gradient G, from nodes to edges.
  MatrixPtr gradient;
  /// W = B·G, with a positive diagonal.
  MatrixPtr laplacian;
  std::vector<Vector> coordinates;
};

/// Asks for "Discrete Gradient", "Mass Matrix" and "Coordinates", and throws Error if a matrix is missing.
MaxwellOperators requestMaxwellOperators(const Context& context);

/// An approximate inverse of A + η·M: MueLu's RefMaxwell, or else Hiptmair and Xu's auxiliary space method.
OperatorPtr edgeInverse(Context& context, const MaxwellOperators& maxwell, double eta, bool refMaxwell);

}  // namespace Pommel
