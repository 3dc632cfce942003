#pragma once

#include "pommel/sparse/block_matrix.hpp"
#include "pommel/sparse/sites.hpp"

namespace Pommel {

/// Collective. Sites with the quantity of each row of K's first field, which are all scalars so far. `fixed`
/// rows count for no quantity's share. `mayHaveTwoFlows` asks for the dear search for quantities that each
/// have constraints of their own.
Sites findQuantities(const BlockMatrix& k, const Buffer<char>& fixed, bool mayHaveTwoFlows);

}  // namespace Pommel
