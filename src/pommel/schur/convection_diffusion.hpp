#pragma once

#include "pommel/schur/schur.hpp"

namespace Pommel {

/// Collective. The pressure convection–diffusion approximation S⁻¹ ≈ M⁻¹·F·L⁻¹. The application supplies the
/// mass matrix M, the convection–diffusion operator F and the Laplacian L on the pressure space, under the
/// names that Teko's own strategy requests.
OperatorPtr convectionDiffusionInverse(Context& context, const SchurProblem& problem);

}  // namespace Pommel
