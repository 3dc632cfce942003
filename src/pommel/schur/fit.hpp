#pragma once

#include "pommel/operators/compose.hpp"

namespace Pommel {

/// Collective. The weights c ≥ 0 for which Σ cₖ·Tₖ best maps S·v back to v over the test vectors v. Errors
/// are measured in the norm of `diagonal`, so that each region counts alike whatever its viscosity.
std::vector<double> fit(const Operator& schur, const Parts& terms, const std::vector<Vector>& tests,
                        const Values& diagonal);

}  // namespace Pommel
