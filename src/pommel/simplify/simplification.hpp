#pragma once

#include <array>

#include "pommel/simplify/recasting.hpp"

namespace Pommel {

/// The system that an iterative method is built on: the user's, after every recasting that applies.
class Simplification {
 public:
  Simplification() = default;
  /// Collective. It keeps the patterns of `earlier` where it can. Unless `wanted`, the system stays as it is.
  Simplification(std::shared_ptr<const System> system, bool wanted, const Simplification& earlier = {});

  const System& system() const { return *simplest_; }
  bool changesSystem() const;
  /// From an inverse for `system()` to one for the user's.
  OperatorPtr extend(OperatorPtr inverse) const;
  std::vector<std::string> findings() const;

 private:
  std::shared_ptr<const System> simplest_;
  std::array<std::optional<Recasting>, 3> steps_;
};

}  // namespace Pommel
