#pragma once

#include "pommel/simplify/recasting.hpp"

namespace Pommel {

/// A factorisation takes a system of this size in milliseconds, whatever it holds.
constexpr int leastEliminatedSystem = 1000;

/// Collective. The Schur complement that is left of K without the `chosen` local rows. `invert` gives the
/// inverse of their block, which must be sparse. `what` names them in the report. Nothing if the leading
/// field would vanish, or the matrix grow.
std::optional<Recasting> eliminated(const System& system, const Buffer<char>& chosen,
                                    const std::function<MatrixPtr(const MatrixPtr&)>& invert,
                                    const std::string& what, const Recasting* earlier);

/// Calls `visit(column, value)` for each entry of a local row of K. The column is −1 if it lies on another
/// rank.
template <class Visitor>
void visitWholeRow(const BlockMatrix& k, int row, const Visitor& visit) {
  int f = 0;
  while (row >= k.offset(f + 1)) ++f;
  for (int g = 0; g < k.fieldCount(); ++g) {
    if (k.block(f, g).is_null()) continue;
    k.block(f, g)->entries().visit(row - k.offset(f), [&](int j, double value) {
      visit(j < k.field(g).size() ? k.offset(g) + j : -1, value);
    });
  }
}

/// The number of entries in each local row of K.
Buffer<int> wholeRowLengths(const BlockMatrix& k);

}  // namespace Pommel
