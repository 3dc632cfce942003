#pragma once

#include <memory>

#include "pommel/frontal/assembly_tree.hpp"

namespace Pommel {

/// A = L·D·U along an assembly tree, on one thread. The pivots come in the tree's order.
/// One that is too small is raised, so the factors are a preconditioner, and a very good one.
class FrontFactors {
 public:
  virtual ~FrontFactors() = default;
  /// In place, on a value for each place of the tree.
  virtual void solve(double* x) const = 0;
  /// How many pivots were small with nothing beside them, as a null vector leaves one.
  virtual int nullPivots() const = 0;
};

/// For a `symmetric` matrix, half of the entries are read and half of the factors kept. The tree must outlive
/// them.
std::unique_ptr<FrontFactors> factorFronts(const Rows& a, const AssemblyTree& tree, bool symmetric,
                                           bool single);

/// What they take at their peak.
double bytesOfFactors(const AssemblyTree& tree, bool symmetric, bool single);

}  // namespace Pommel
