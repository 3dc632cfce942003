#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// The steps that Chebyshev's iteration needs to reduce an error by `reduction`, for eigenvalues in the
/// interval.
int chebyshevSteps(double least, double greatest, double reduction);

/// So many steps from zero, for a preconditioned matrix with its eigenvalues in the interval. Unlike an inner
/// Krylov solve this is a fixed linear operator, and has no reductions.
OperatorPtr chebyshevInverse(const MatrixPtr& a, const OperatorPtr& preconditioner, double least,
                             double greatest, int steps);

}  // namespace Pommel
