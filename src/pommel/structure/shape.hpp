#pragma once

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// The positive forms, where a 0 on the diagonal may also be a stabilisation:
///
///     pair  [ A  Bᵀ ]      arrow  [ A  Bᵀ Cᵀ ]      chain  [ A  Bᵀ  0  ]
///           [-B  C  ]             [-B  0  0  ]             [-B  0  -Cᵀ ]
///                                 [-C  0  D  ]             [ 0  C   0  ]
enum class Shape { Single, Pair, Arrow, Chain, General };
std::string nameOf(Shape shape);

/// The shape of K with its fields in their present order.
Shape shapeOf(const BlockMatrix& k);

/// An order of the fields that gives one of the named shapes and a nonzero leading block, if there is one.
/// The present order is preferred. With `heaviestFirst`, that block must also have a fair share of the
/// entries.
std::vector<int> canonicalOrder(const BlockMatrix& k, bool heaviestFirst = false);

/// The first earlier field that `field` is coupled to; −1 if there is none.
int parentOf(const BlockMatrix& k, int field);
/// For each field, the opposite of its parent's sign. On the rows, they make a positive form symmetric if any
/// do.
std::vector<double> alternatingSigns(const BlockMatrix& k);

}  // namespace Pommel
