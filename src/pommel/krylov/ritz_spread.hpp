#pragma once

#include "pommel/krylov/workspace.hpp"

namespace Pommel {

/// Collective. How many times smaller than a typical eigenvalue of the preconditioned matrix the least one
/// is, as far as the workspace's latest cycle of GMRES has seen. P⁻¹·r shows that many times too little of an
/// error along it.
///
/// It is the median of the harmonic Ritz values' moduli over the least. Unlike the Ritz values, they do not
/// pass near zero where the iteration merely pauses.
double ritzSpread(const Workspace& workspace);

}  // namespace Pommel
