#pragma once

#include "pommel/structure/system.hpp"

/// Scalings under which physical units do not matter. All are collective.
namespace Pommel {

/// For each field, the factor on its rows that gives each coupling the norm of its mirror image.
std::vector<double> balancingFactors(const BlockMatrix& k);

/// For each field, a weight for its residual. Weighted so, and with the unknowns scaled to match, each
/// field has pivots near 1 and each coupling has the size of its mirror image.
std::vector<double> naturalWeights(const System& system);

/// Whether the pivots within a field differ too much for one weight to serve it, as where two quantities
/// were taken for one field.
bool hasMixedUnits(const System& system);

/// A weight for each row instead, field after field: from its pivot, or if `thorough` by equilibration.
Values naturalRowWeights(const System& system, bool thorough);

/// For each field, the diagonal matrix that Ruiz equilibration turns into the identity.
std::vector<Values> equilibratedIdentity(const System& system);

}  // namespace Pommel
