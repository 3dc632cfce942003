#pragma once

#include <functional>

#include "pommel/structure/system.hpp"

namespace Pommel {

/// A simpler system, whose solutions give those of another exactly.
struct Recasting {
  std::shared_ptr<const System> system;
  /// From an inverse of the simpler matrix, as it was before `system` took it, to one of the other.
  std::function<OperatorPtr(const OperatorPtr&)> extend;
  /// For the report.
  std::string finding;
  /// The field that each row went to, if it has other fields than before, and their layouts.
  Buffer<int> labels{};
  std::vector<Layout> layouts{};
};

/// Each is collective, and gives nothing where it does not apply. `earlier` is its result for the matrix
/// before, if any.

/// Undoes a scaling of the rows, which the couplings show by no longer mirroring each other.
std::optional<Recasting> withBalancedRows(const System& system, const Recasting* earlier);
/// Eliminates each multiplier that fixes one unknown, with that unknown.
std::optional<Recasting> withoutFixingMultipliers(const System& system, const Recasting* earlier);
/// Eliminates the unknowns that lie within one cell, where that adds no fill and no large entries.
std::optional<Recasting> withoutCellUnknowns(const System& system, const Recasting* earlier);

}  // namespace Pommel
