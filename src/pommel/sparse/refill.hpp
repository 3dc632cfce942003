#pragma once

#include "pommel/sparse/block_matrix.hpp"

/// New values for blocks that were copied from a matrix before. The blocks keep their patterns, and one whose
/// values are the same is not copied at all. Both functions are collective, and return null unless the
/// nonzero entries lie just where they did. Each row is multiplied by its entry of `signs`, in the order of
/// `earlier`.
namespace Pommel {

/// From a flat matrix, in which field f of `earlier` is made of the unknowns labelled `order[f]`.
BlockMatrixPtr refilled(const BlockMatrix& earlier, const signed char* signs, const Matrix& flat,
                        const Buffer<int>& labels, const std::vector<int>& order);

/// From blocks, of which field `order[f]` is field f of `earlier`.
BlockMatrixPtr refilled(const BlockMatrix& earlier, const signed char* signs, const BlockMatrix& blocks,
                        const std::vector<int>& order);

}  // namespace Pommel
