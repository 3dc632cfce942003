#pragma once

#include <cmath>
#include <optional>

#include "pommel/sparse/inverse.hpp"

namespace Pommel {

struct FrontalOptions {
  /// Single precision halves the memory and the dense work, and leaves an iteration some steps to take. If
  /// unset, it is taken where the factorisation costs as much as many solves.
  std::optional<bool> single;
  /// The null vectors that are known, and so no cause for `looksSingular`.
  int nullity = 0;
  /// The first set-up throws Error if its ordering shows that the dense work would be more, in the unit of
  /// `noteWork`.
  double mostWork = HUGE_VAL;
};

class FrontalInverse : public Inverse {
 public:
  virtual bool isSingle() const = 0;

 protected:
  using Inverse::Inverse;
};

/// Collective. Pommel's own multifrontal factorisation, on rank 0. K's layouts must have their sites.
///
/// It orders nodes and not unknowns, and never postpones a pivot. That makes it several times as fast as
/// MUMPS on one rank, but it needs an iteration around it.
RCP<FrontalInverse> frontalInverse(const BlockMatrixPtr& k, const FrontalOptions& options);

}  // namespace Pommel
