#pragma once

#include "pommel/structure/system.hpp"

namespace Pommel {

/// Collective. What a sparse factorisation of the whole system would cost, in iterations with multigrid.
double factorisationCost(const System& system);

}  // namespace Pommel
