#include "pommel/elimination/block_solve.hpp"

#include "pommel/base/error.hpp"

namespace Pommel {
namespace {

/// K without its diagonal blocks, which the pivots replace and which need not stay in memory.
BlockMatrixPtr offDiagonal(const BlockMatrix& k) {
  Blocks blocks = k.blocks();
  for (int i = 0; i < k.fieldCount(); ++i) blocks[i][i] = Teuchos::null;
  return make<BlockMatrix>(k.fields(), std::move(blocks));
}

class BlockSolve : public Operator {
 public:
  BlockSolve(const BlockMatrixPtr& k, std::vector<Pivot> pivots, bool backward)
      : Operator(backward ? "a block LU solve" : "a block triangular solve", k->rows()),
        k_(offDiagonal(*k)),
        pivots_(std::move(pivots)),
        backward_(backward),
        rhs_(makeVector(k->rows())),
        correction_(backward ? makeVector(k->rows()) : Vector()) {
    for (const auto& [fields, inverse, backInverse] : pivots_) {
      const bool one = fields.first == fields.last;
      addPart(
          one ? text("field ", fields.first + 1) : text("fields ", fields.first + 1, "-", fields.last + 1),
          inverse);
    }
  }

  void act(const ConstVector& x, const Vector& y) const override {
    const int count = static_cast<int>(pivots_.size());
    // y_p = S_p⁻¹·(x_p − Σ_{q<p} K_pq·y_q)
    for (int p = 0; p < count; ++p) {
      const auto& [fields, inverse, backInverse] = pivots_[p];
      const ConstVector rhs = subtractCouplings(p, 0, p, 1, x, y) ? ConstVector(rhs_) : x;
      inverse->act(k_->part(rhs, fields), k_->part(y, fields));
    }
    // y_p −= S_p⁻¹·Σ_{q>p} K_pq·y_q
    for (int p = count - 2; p >= 0 && backward_; --p) {
      const auto& [fields, inverse, backInverse] = pivots_[p];
      if (!subtractCouplings(p, p + 1, count, 0, x, y)) continue;
      (backInverse.is_null() ? inverse : backInverse)
          ->act(k_->part(rhs_, fields), k_->part(correction_, fields));
      combine(k_->part(y, fields), 1, k_->part(y, fields), 1, k_->part(correction_, fields));
    }
  }

  /// The couplings that a triangular solve has taken from x are part of K·y.
  void actAndMultiply(const Operator& k, const ConstVector& x, const Vector& y,
                      const Vector& image) const override {
    const auto* whole = dynamic_cast<const BlockMatrix*>(&k);
    const FieldRange last = pivots_.back().fields;
    if (whole == nullptr || !sharesCouplings(*whole, last)) return Operator::actAndMultiply(k, x, y, image);
    act(x, y);
    for (int i = 0; i < k_->fieldCount(); ++i) {
      const bool known = i >= last.first && i <= last.last;
      if (known) combine(k_->part(image, i), 1, k_->part(x, i), -1, k_->part(rhs_, i));
      whole->multiplyRow(i, known ? last : FieldRange{0, k_->fieldCount() - 1}, y, known, image);
    }
  }

 private:
  /// Whether the last solve's right-hand side is made with K's own blocks, and reading those again would cost
  /// more than a pass over the vectors.
  bool sharesCouplings(const BlockMatrix& k, FieldRange rows) const {
    constexpr Count leastRowLength = 3;
    if (backward_ || k.fieldCount() != k_->fieldCount()) return false;
    Count surplus = 0;
    for (int i = rows.first; i <= rows.last; ++i) {
      surplus -= leastRowLength * k.field(i).globalSize();
      for (int j = 0; j < k.fieldCount(); ++j) {
        if (j >= rows.first && j <= rows.last) continue;
        if (k.block(i, j) != k_->block(i, j)) return false;
        surplus += k.block(i, j).is_null() ? 0 : k.block(i, j)->globalEntryCount();
      }
    }
    return surplus > 0;
  }

  /// rhs_p = keep·x_p − Σ K_pq·y_q over begin ≤ q < end. False, with nothing done, if that range is empty.
  bool subtractCouplings(int p, int begin, int end, double keep, const ConstVector& x,
                         const ConstVector& y) const {
    if (begin == end) return false;
    for (int i = pivots_[p].fields.first; i <= pivots_[p].fields.last; ++i) {
      const Vector out = k_->part(rhs_, i);
      ConstVector start = k_->part(x, i);
      double factor = keep;
      for (int q = begin; q < end; ++q) {
        for (int j = pivots_[q].fields.first; j <= pivots_[q].fields.last; ++j) {
          if (k_->block(i, j).is_null()) continue;
          k_->block(i, j)->multiplyAdd(-1, k_->part(y, j), factor, start, out);
          start = out;
          factor = 1;
        }
      }
      assign(out, factor, start);
    }
    return true;
  }

  BlockMatrixPtr k_;
  std::vector<Pivot> pivots_;
  bool backward_;
  Vector rhs_;
  Vector correction_;
};

}  // namespace

OperatorPtr blockTriangularInverse(const BlockMatrixPtr& k, std::vector<Pivot> pivots) {
  return make<BlockSolve>(k, std::move(pivots), false);
}

OperatorPtr blockLuInverse(const BlockMatrixPtr& k, std::vector<Pivot> pivots) {
  return make<BlockSolve>(k, std::move(pivots), true);
}

}  // namespace Pommel
