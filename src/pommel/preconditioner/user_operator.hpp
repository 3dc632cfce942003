#pragma once

#include "pommel/structure/system.hpp"

namespace Pommel {

/// `inverse` as a map from a user's range space to the domain space. With a `system`, it also takes the row
/// signs and the order of the fields; without, the unknowns stay where they are. `transpose`, if given, is
/// called once, for the operator that serves transposed applications.
OperatorPtr userOperator(const OperatorPtr& inverse, const std::shared_ptr<const System>& system,
                         const ThyraSpace& matrixRange, const ThyraSpace& matrixDomain,
                         std::function<ThyraOperator()> transpose = {});

/// Collective. The other way: the application's approximation of K⁻¹, as an inverse of the positive form.
OperatorPtr inSystemOrder(const ThyraOperator& supplied, const std::shared_ptr<const System>& system);

}  // namespace Pommel
