#pragma once

#include "pommel/algebra/row_sample.hpp"
#include "pommel/structure/system.hpp"

/// Cheap looks at an operator, from which methods and inner solvers are chosen. All are collective.
namespace Pommel {

/// The strength of convection across the whole domain, of the order of the Reynolds number.
double reynoldsNumber(const Matrix& a);
/// From this Reynolds number on, a treatment of convection repays its cost.
constexpr double convectionMatters = 20;

/// Whether a large part of the space is in or near A's null space, as for a curl-curl operator.
bool hasLargeNullSpace(const Matrix& a);

/// What a sparse factorisation of the whole system would cost, in iterations with multigrid.
double factorisationCost(const System& system);

}  // namespace Pommel
