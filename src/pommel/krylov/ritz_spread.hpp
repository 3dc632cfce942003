#pragma once

#include "pommel/krylov/workspace.hpp"

namespace Pommel {

/// How many times smaller than a typical eigenvalue of the preconditioned matrix the least one
/// is, as far as the workspace's latest cycle of GMRES has seen. P⁻¹·r shows that many times too little of an
/// error along it.
///
/// It is the median of the harmonic Ritz values' moduli over the least. Unlike the Ritz values, they do not
/// pass near zero where the iteration merely pauses.
struct RitzSpread {
  double seen;
  /// The same, but 1 if the least value has settled. GMRES has then removed that mode, until it restarts.
  double remaining;
};

/// Collective.
RitzSpread ritzSpread(const Workspace& workspace);

}  // namespace Pommel
