#pragma once

#include "pommel/settings/xml.hpp"

namespace Pommel {

/// The sublist by which Trilinos's solvers take their verbosity and their output file.
inline const std::string verboseObjectKey = "VerboseObject";

struct KrylovOptions;

/// The keys of the outer iteration, which `Solver` takes beside a method's "Type" and keys.
const Keys& solverKeys();
/// The sublist of a solver's parameters that holds inner solvers by label.
inline const std::string libraryKey = "Inverse Factory Library";
/// The "Linear Solver Type" under which Stratimikos knows Pommel's solver.
inline const std::string solverTypeName = "Pommel";

KrylovOptions krylovOptions(const Settings& settings);

/// The Stratimikos list that runs `method`, a list with a "Type", in Pommel's solver as `options` say.
ParameterList solverTypeParameters(const ParameterList& method, const ParameterList& library,
                                   const KrylovOptions& options);

/// The flat list that `Solver` works from, given any of: such a list; a Stratimikos list; its "Teko" sublist;
/// or an "Inverse Factory Library" with one Pommel method in it.
ParameterList solverParameters(const ParameterList& list);

}  // namespace Pommel

#ifndef POMMEL_NO_DEPRECATED
// Release 0.1 offered their names through this header.
#include "pommel/settings/agreement.hpp"
#include "pommel/solver/belos_keys.hpp"
#endif
