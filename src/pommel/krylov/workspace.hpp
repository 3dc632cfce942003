#pragma once

#include <memory>
#include <vector>

#include "pommel/krylov/orthogonaliser.hpp"

namespace Pommel {

/// What an iteration keeps between restarts and solves, so that it allocates each vector once.
class Workspace {
 public:
  explicit Workspace(const Layout& layout) : orthogonaliser(layout.comm()), layout_(layout) {}

  const Layout& layout() const { return layout_; }

  /// A vector with arbitrary values, which goes back to the pool with its last user.
  std::shared_ptr<Vector> borrow() {
    for (const auto& vector : pool_) {
      if (vector.use_count() == 1) return vector;
    }
    return pool_.emplace_back(std::make_shared<Vector>(makeVector(layout_)));
  }

  Orthogonaliser orthogonaliser;
  LinearCombination combination;
  /// The columns of the Hessenberg matrix in the latest cycle of GMRES.
  std::vector<std::vector<double>> hessenberg;

 private:
  Layout layout_;
  std::vector<std::shared_ptr<Vector>> pool_;
};

}  // namespace Pommel
