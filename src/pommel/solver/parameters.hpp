#pragma once

#include "pommel/krylov/krylov.hpp"
#include "pommel/settings/settings.hpp"

namespace Pommel {

/// The keys of the outer iteration, which `Solver` takes beside a method's "Type" and keys.
const Keys& solverKeys();
/// The sublist of a solver's parameters that holds inner solvers by label.
inline const std::string libraryKey = "Inverse Factory Library";

KrylovOptions krylovOptions(const Settings& settings);

/// Collective. Rank 0 reads a Teuchos XML file. Throws Error if it is missing or malformed.
ParameterList readXml(const std::string& path, const Comm& comm);

/// The flat list that `Solver` works from, given any of: such a list; a Stratimikos list; its "Teko" sublist;
/// or an "Inverse Factory Library" with one Pommel method in it.
ParameterList solverParameters(const ParameterList& list);

/// Collective. Throws Error if the keys or their values differ between ranks, which would hang a solver.
void requireSameOnAllRanks(const ParameterList& list, const Comm& comm);

/// The Stratimikos list that runs `method`, a list with a "Type", inside Belos as `options` say.
ParameterList stratimikosParameters(const ParameterList& method, const ParameterList& library,
                                    const KrylovOptions& options);

/// Teuchos XML, with numbers to full precision.
std::string toXml(const ParameterList& list);

}  // namespace Pommel
