#pragma once

#include "pommel/structure/system.hpp"

namespace Pommel {

/// A few thousand of a system's equations in natural units, weighted so that a residual has about its whole
/// norm on them. A least squares problem with a dozen unknowns then has nearly the same solution. All members
/// are collective.
class EquationSample {
 public:
  /// Half of the equations are drawn evenly, and half where `residual` is large, so that an event in a small
  /// region is not missed. A small system is taken whole.
  EquationSample(const System& system, const ConstVector& residual);

  /// The sampled entries of a right-hand side.
  Vector of(const ConstVector& b) const;
  /// Those of K·x.
  Vector ofImage(const ConstVector& x) const;

 private:
  const BlockMatrix& k_;
  /// For each field, its rows.
  std::vector<DeviceArray<int>> rows_;
  /// For all fields, one after the other.
  Vector weights_;
};

}  // namespace Pommel
