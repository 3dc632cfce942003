#pragma once

#include "pommel/structure/system.hpp"

namespace Pommel {

/// Collective. For each field, the diagonal matrix that Ruiz equilibration turns into the identity.
std::vector<Values> equilibratedIdentity(const System& system);

}  // namespace Pommel
