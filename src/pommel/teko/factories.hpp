#pragma once

#include "pommel/inverse/library.hpp"

namespace Teko {
class RequestHandler;
}

namespace Pommel {

/// Registers a Teko factory for each method and inner solver. It must precede any Teko::InverseLibrary.
void registerTekoTypes();

/// A library for use without Stratimikos. Teko's own is built only if a label needs it.
Library standaloneLibrary(const ParameterList& entries, const RCP<Teko::RequestHandler>& handler);

}  // namespace Pommel
