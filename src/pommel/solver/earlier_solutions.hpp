#pragma once

#include <deque>

#include "pommel/structure/system.hpp"

namespace Pommel {

/// The latest solutions of a sequence, in the system's order and without their boundary values.
class EarlierSolutions {
 public:
  /// Each costs a vector.
  static constexpr std::size_t capacity = 12;

  void add(const ConstVector& x);
  void clear() { solutions_.clear(); }
  bool empty() const { return solutions_.empty(); }

  /// Collective. Writes to x the combination with the least residual in natural units, and returns of how
  /// many solutions. It takes them from the latest on, for as long as they help. `residual` is that of a
  /// guess, and shows where the equations have changed.
  int combine(const System& system, const ConstVector& b, const ConstVector& residual, const Vector& x) const;

 private:
  std::deque<Vector> solutions_;
};

}  // namespace Pommel
