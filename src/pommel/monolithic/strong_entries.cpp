#include "pommel/monolithic/strong_entries.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

MatrixPtr strongBlock(const Matrix& a, const double* rowScale, const Values& columnScale,
                      bool isDiagonalBlock, double threshold) {
  const Rows& rows = a.entries();
  const Values scales = a.halo().extended(columnScale);
  Rows kept = rowsInPieces(rows.count(), [&](const Piece piece) {
    RowWriter writer(piece.size(), rows.entryCount(piece));
    const double* scale = scales.data();
    for (int i = piece.begin; i < piece.end; writer.endRow(), ++i) {
      const int diagonal = isDiagonalBlock ? i : -1;
      rows.visit(i, [&, factor = rowScale[i]](int j, double value) {
        const double entry = factor * value * scale[j];
        writer.pushIf((std::abs(entry) >= threshold) | (j == diagonal), j, entry);
      });
    }
    return writer.finish();
  });
  return make<Matrix>(a.rows(), a.columns(), std::move(kept), a.halo().ghosts());
}

}  // namespace

StrongEntries strongEntries(const BlockMatrix& k, double threshold) {
  StrongEntries strong{pivotScaling(k), {}, {}};
  Blocks blocks = k.blocks();
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int g = 0; g < k.fieldCount(); ++g) {
      if (!blocks[f][g].is_null())
        blocks[f][g] =
            strongBlock(*blocks[f][g], strong.rows.data() + k.offset(f),
                        {strong.columns.begin() + k.offset(g), strong.columns.begin() + k.offset(g + 1)},
                        f == g, threshold);
    }
  }
  strong.blocks = make<BlockMatrix>(k.fields(), std::move(blocks));
  for (int f = 0; f < k.fieldCount(); ++f) {
    MatrixPtr& schur = strong.schur.emplace_back();
    for (int g = 0; g < f; ++g) {
      schur = sum(
          1, schur, 1,
          sparseProduct(strong.blocks->block(f, g), Values(k.field(g).size(), -1), strong.blocks->block(g, f))
              .matrix);
    }
  }
  return strong;
}

}  // namespace Pommel
