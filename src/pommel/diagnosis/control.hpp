#pragma once

#include <optional>

#include "pommel/structure/system.hpp"

namespace Pommel {

/// Collective. For a pair whose constraint is a differential equation for some of the leading unknowns, the
/// states: the local constraint that each belongs to, and −1 for the other unknowns. Nothing for any other
/// system.
///
/// A state enters the constraints with both signs, and most strongly its own. A control enters through a mass
/// matrix, with one sign.
std::optional<Buffer<int>> matchStates(const System& system);

}  // namespace Pommel
