#pragma once

#include "pommel/base/types.hpp"
#include "pommel/settings/settings.hpp"

namespace Pommel {

/// Collective. Throws Error if the keys or their values differ between ranks, which would hang a solver.
void requireSameOnAllRanks(const ParameterList& list, const Comm& comm);

}  // namespace Pommel
