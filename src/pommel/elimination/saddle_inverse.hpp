#pragma once

#include "pommel/setup/context.hpp"

/// The three ways to invert a block matrix M in positive form. With exact inner solves all give M⁻¹.
/// `role` names the inner solvers, and must be unique in the method.
namespace Pommel {

/// One solver for the whole of M.
OperatorPtr factoredInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                            bool pivoting = true);

/// Eliminates the last field first. The pivots are sparse if each eliminated block is diagonal. Otherwise an
/// exact solve applies them inside an inner iteration, and multigrid takes the eliminated block's diagonal.
OperatorPtr constraintsFirstInverse(Context& context, const std::string& role, const BlockMatrixPtr& m);

/// Eliminates the first field first, and approximates its Schur complement by `strategy`. An exact solve
/// iterates on that complement. Multigrid applies the upper triangular factor alone, or both if
/// `bothFactors`.
OperatorPtr leadingFirstInverse(Context& context, const std::string& role, const BlockMatrixPtr& m,
                                const std::string& strategy, bool bothFactors = false);

}  // namespace Pommel
