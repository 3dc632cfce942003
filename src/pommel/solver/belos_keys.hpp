#pragma once

#include "pommel/krylov/krylov.hpp"
#include "pommel/settings/settings.hpp"

/// Between the keys of Pommel's outer iteration and those of Belos under Stratimikos.
namespace Pommel {

/// The keys that repeat a Stratimikos "Belos" list. Throws Error for a solver that Pommel lacks.
ParameterList keysFromBelos(const ParameterList& belos);

/// The Stratimikos list that runs `method`, a list with a "Type", inside Belos as `options` say.
ParameterList stratimikosParameters(const ParameterList& method, const ParameterList& library,
                                    const KrylovOptions& options);

}  // namespace Pommel
