#pragma once

#include "pommel/inverse/library.hpp"

namespace Pommel {

/// Collective. The inverse that Teko builds from `entry`, for a Tpetra copy of `a`. `library` resolves the
/// labels that the entry names.
RCP<Inverse> tekoInverse(const RCP<Teko::InverseLibrary>& library, const ParameterList& entry,
                         const BlockMatrixPtr& a);

/// Adds each sublist as a label. Throws Error for a type that Teko does not know.
void addEntries(Teko::InverseLibrary& library, const ParameterList& entries);

/// A sublist with a "Type" for each label that was added to a Teko library.
ParameterList entriesOf(const Teko::InverseLibrary& library);

}  // namespace Pommel
