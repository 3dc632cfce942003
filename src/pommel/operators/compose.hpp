#pragma once

#include <functional>

#include "pommel/operators/operator.hpp"

/// Operators made from others. Each owns its work vectors.
namespace Pommel {

using Action = std::function<void(const ConstVector& x, const Vector& y)>;
using Parts = std::vector<std::pair<std::string, OperatorPtr>>;

/// An operator on `layout` that runs `action`. `parts` are the solvers that the action uses.
OperatorPtr makeOperator(std::string label, const Layout& layout, Action action, const Parts& parts = {});

OperatorPtr identityOperator(const Layout& layout);
OperatorPtr diagonalOperator(const Layout& layout, const Values& diagonal, std::string label = "diagonal");
OperatorPtr operator*(double factor, const OperatorPtr& a);
/// The operand of such a multiple; any other operator itself.
OperatorPtr withoutFactor(const OperatorPtr& a);
/// a·b for square operators: b acts first.
OperatorPtr operator*(const OperatorPtr& a, const OperatorPtr& b);
OperatorPtr operator+(const OperatorPtr& a, const OperatorPtr& b);

}  // namespace Pommel
