#pragma once

#include "pommel/structure/system.hpp"

/// Scalings under which physical units do not matter. All are collective.
namespace Pommel {

/// For each field, a weight for its residual. Weighted so, and with the unknowns scaled to match, each
/// field has pivots near 1 and each coupling has the size of its mirror image.
std::vector<double> naturalWeights(const System& system);

/// For each field, the diagonal matrix that Ruiz equilibration turns into the identity.
std::vector<Values> equilibratedIdentity(const System& system);

}  // namespace Pommel
