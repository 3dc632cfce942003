#pragma once

#include <vector>

#include "pommel/parallel/halo.hpp"

namespace Pommel {

/// The factors of a small, sparse, positive semidefinite matrix, of which every rank holds a copy. Its
/// entries may differ by any factor, so each row says for itself what counts as zero.
class LevelMatrix {
 public:
  LevelMatrix() = default;
  /// Repeated entries are summed. An unknown whose pivot is at most its `noise` is held at zero. Among
  /// unknowns that float together, that is one with a large `volume`.
  LevelMatrix(const std::vector<Entry>& entries, Values noise, const Values& volumes);

  /// Overwrites a right-hand side with the solution.
  void solve(Values& x) const;

 private:
  struct Step {
    int unknown;
    double inversePivot;
    /// The rest of the pivot's row, over the pivot.
    std::vector<std::pair<int, double>> multipliers;
  };
  std::vector<Step> steps_;
};

}  // namespace Pommel
