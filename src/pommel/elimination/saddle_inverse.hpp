#pragma once

#include "pommel/setup/context.hpp"

/// The four ways to invert a block matrix M in positive form. With exact inner solves all give M⁻¹.
/// `role` names the inner solvers, and must be unique in the method.
namespace Pommel {

/// One solver for the whole of M.
OperatorPtr factoredInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                            bool pivoting = true);

/// What an inner iteration reaches unless the user asks for less. Below the usual outer tolerance, so that an
/// outer iteration that is not flexible still converges.
constexpr double defaultInnerTolerance = 1e-9;

/// Eliminates the last field first. A pivot that the elimination has changed is solved by an inner iteration,
/// unless it is sparse and factored. With multigrid, that on the leading field stops at `innerTolerance`.
OperatorPtr constraintsFirstInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                                    double innerTolerance = defaultInnerTolerance);

/// Eliminates the first field first, and approximates its Schur complement by `strategy`. An exact solve
/// iterates on that complement. Multigrid applies the upper triangular factor alone, or both if
/// `bothFactors`.
OperatorPtr leadingFirstInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                                const std::string& strategy, bool bothFactors = false);

/// The same pivots in the whole product of lower, diagonal and upper factors, made of Teko's block operators.
OperatorPtr factorProductInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                                 const std::string& strategy);

}  // namespace Pommel
