#pragma once

#include <Thyra_LinearOpWithSolveFactoryBase.hpp>

#include "pommel/solver/solver.hpp"

namespace Pommel {

/// `Solver` as Thyra's factory of operators with a solve. Its parameter list is that of a `Solver`.
///
/// Initialising an operator again is a rebuild. The status of a solve has the `extraParameters` "Iteration
/// Count", "Achieved Tolerance" and "Pommel/Report", which is an RCP<const Report>.
RCP<Thyra::LinearOpWithSolveFactoryBase<double>> solverTypeFactory(const Solver::Handler& handler);

}  // namespace Pommel
