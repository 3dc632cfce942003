#pragma once

#include "pommel/structure/system.hpp"

/// What a solve with the transpose of K needs.
namespace Pommel {

/// Collective. Signs S, in the user's order, for which Kᵀ = S·K·S to rounding; nothing if they were not
/// found. `applyTranspose` overwrites a vector in the user's order with its image.
std::optional<Vector> mirroringSigns(const System& system, const std::function<void(const Vector&)>& apply,
                                     const std::function<void(const Vector&)>& applyTranspose);

/// Kᵀ, in blocks if K is.
ThyraOperator transposeOf(const ThyraOperator& k);

/// Answers the requests about Kᵀ from those about K. Null stays null.
RCP<Teko::RequestHandler> handlerForTranspose(const RCP<Teko::RequestHandler>& handler);

}  // namespace Pommel
