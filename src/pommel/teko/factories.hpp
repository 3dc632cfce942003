#pragma once

#include "pommel/inverse/library.hpp"

namespace Teko {
class RequestHandler;
}

namespace Pommel {

/// Registers a Teko factory for each method and inner solver. It must precede any Teko::InverseLibrary.
void registerTekoTypes();

/// Runs `work`, which has Teko build an inverse. Teko replaces any exception by a bare std::exception; one
/// that came from Pommel's factories leaves here as an Error with its message.
void keepingErrorMessage(const std::function<void()>& work);

/// Tells the application, by Teko's `preRequest`, of all that a method with these settings may ask it for.
void announceRequests(const RCP<Teko::RequestHandler>& handler, const ParameterList& settings);

/// A library for use without Stratimikos. Teko's own is built only if a label needs it.
Library standaloneLibrary(const ParameterList& entries, const RCP<Teko::RequestHandler>& handler);

}  // namespace Pommel
