#pragma once

#include "pommel/sparse/inverse.hpp"

namespace Pommel {

struct FrontalOptions {
  /// Single precision halves the memory and the dense work, and leaves an iteration some steps to take.
  bool single = true;
  /// The null vectors that are known, and so no cause for `looksSingular`.
  int nullity = 0;
};

/// Collective. Pommel's own multifrontal factorisation, on rank 0. K's layouts must have their sites.
///
/// It orders nodes and not unknowns, and never postpones a pivot. That makes it several times as fast as MUMPS on one
/// rank, but it needs an iteration around it.
RCP<Inverse> frontalInverse(const BlockMatrixPtr& k, const FrontalOptions& options);

}  // namespace Pommel
