#pragma once

#include "pommel/base/types.hpp"
#include "pommel/cli/arguments.hpp"
#include "pommel/settings/settings.hpp"

namespace Pommel::Cli {

FlagGroup solverFlags();

/// Collective. The flat list for a `Solver`, with a "Type": the file of --xml, overridden by the flags.
ParameterList requestedParameters(const Arguments& arguments, const Comm& comm);

/// The list for another method: without the keys that belong to its present one alone.
ParameterList forMethod(ParameterList list, const std::string& method);

/// The values of such a list. Throws Error for a bad key or value, so that no matrix is read in vain.
Settings checked(ParameterList list);

}  // namespace Pommel::Cli
