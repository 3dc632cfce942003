#include "pommel/multigrid/hierarchy.hpp"

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// to[i·toStride] = from[i·fromStride]
void copyStrided(int count, const double* from, std::ptrdiff_t fromStride, double* to,
                 std::ptrdiff_t toStride) {
  forEach(
      "copy a component", count, KOKKOS_LAMBDA(int i) { to[i * toStride] = from[i * fromStride]; });
}

BlockMatrixPtr onKnownPatterns(const BlockMatrix& a, std::vector<PatternPtr>& patterns) {
  Blocks blocks = a.blocks();
  patterns.resize(blocks.size() * blocks.size());
  auto known = patterns.begin();
  for (std::vector<MatrixPtr>& row : blocks) {
    for (MatrixPtr& block : row) {
      if (!block.is_null()) block = onKnownPattern(block, *known);
      ++known;
    }
  }
  return make<BlockMatrix>(a.fields(), std::move(blocks));
}

Blocks imagesOf(const BlockMatrix& a, const Transfer& transfer) {
  Blocks images = a.blocks();
  for (std::vector<MatrixPtr>& row : images) {
    for (std::size_t g = 0; g < row.size(); ++g) row[g] = product(row[g], transfer.prolongators[g]);
  }
  return images;
}

class ShiftedFactors : public Inverse {
 public:
  using Shift = std::function<Values(const BlockMatrix&, int)>;
  ShiftedFactors(const BlockMatrixPtr& a, Shift shift,
                 const std::function<RCP<Inverse>(const BlockMatrixPtr&)>& factor)
      : Inverse("", a->rows()), shift_(std::move(shift)), factors_(factor(regular(*a))) {
    relabel(factors_->description());
  }
  void refresh(const BlockMatrixPtr& a) override { factors_->refresh(regular(*a)); }
  void act(const ConstVector& x, const Vector& y) const override { factors_->act(x, y); }
  bool looksSingular() const override { return factors_->looksSingular(); }
  double factoredRows() const override { return factors_->factoredRows(); }

 private:
  BlockMatrixPtr regular(const BlockMatrix& a) const {
    Blocks blocks = a.blocks();
    for (int f = 0; f < a.fieldCount(); ++f) blocks[f][f] = shifted(a.field(f), blocks[f][f], shift_(a, f));
    return make<BlockMatrix>(a.fields(), std::move(blocks));
  }

  Shift shift_;
  RCP<Inverse> factors_;
};

}  // namespace

BlockMatrixPtr Coarsener::coarseMatrix(const BlockMatrix& /*a*/, const Transfer& transfer,
                                       const Blocks& images) const {
  Blocks blocks = images;
  std::vector<Layout> fields;
  for (std::size_t f = 0; f < blocks.size(); ++f) {
    fields.push_back(transfer.prolongators[f]->columns());
    for (MatrixPtr& block : blocks[f]) block = product(transfer.restrictors[f], block);
  }
  return make<BlockMatrix>(fields, std::move(blocks));
}

Hierarchy::Hierarchy(const BlockMatrixPtr& a, std::shared_ptr<Coarsener> finest, int sweeps, int lanes)
    : Inverse("multigrid", a->rows()), sweeps_(sweeps), lanes_(lanes), levels_{{std::move(finest)}} {
  Hierarchy::refresh(a);
}

void Hierarchy::refresh(const BlockMatrixPtr& finest) {
  // The old smoothers make room for the new ones.
  cycle_ = {};
  std::vector<LevelCycle> cycles;
  std::vector<Blocks> keptImages;
  BlockMatrixPtr a = finest;
  for (std::size_t depth = 0; depth < levels_.size(); ++depth) {
    Level& level = levels_[depth];
    Coarsener& coarsener = *level.coarsener;
    a = onKnownPatterns(*coarsener.prepared(a), level.patterns);
    const LevelCycle& cycle = cycles.emplace_back(LevelCycle{coarsener.smoother(a), {}, sweeps_});
    const bool first = !level.step;
    if (first) level.step = coarsener.coarsen(*a);
    const Transfer& transfer = level.step->transfer;
    if (transfer.prolongators.empty()) break;
    Blocks images = imagesOf(*a, transfer);
    a = coarsener.coarseMatrix(*a, transfer, images);
    keptImages.push_back(cycle.smoother->keepsResidual() ? std::move(images) : Blocks());
    images = {};
    if (first) {
      Coarsener::Below below = coarsener.below(a);
      bottom_ = below.solver;
      if (below.coarsener) levels_.push_back({std::move(below.coarsener)});
    } else if (depth + 1 == levels_.size()) {
      bottom_->refresh(a);
    }
  }

  Action next = bottom_.is_null() ? Action() : bottomAction();
  for (std::size_t depth = cycles.size(); depth-- > 0;) {
    const Coarsener::Step& step = *levels_[depth].step;
    cycles[depth].repeats = step.repeats;
    if (next) cycles[depth].corrections = {coarseCorrection(step.transfer, next, lanes_, keptImages[depth])};
    next = cycles[depth];
  }
  cycle_ = std::move(next);
  relabel(text(levels_.front().step->transfer.prolongators.empty() ? "smoothing on " : "multigrid on ",
               sizes(), " rows"));
}

Action Hierarchy::bottomAction() const {
  if (lanes_ == 1) return applying(bottom_);
  // The fourth lane only pads three components.
  return [solver = bottom_, lanes = lanes_, rhs = makeVector(bottom_->rows()),
          solution = makeVector(bottom_->rows())](const ConstVector& b, const Vector& x) {
    fill(x, 0);
    for (int c = 0; c < std::min(lanes, 3); ++c) {
      copyStrided(length(rhs), b.data() + c, lanes, rhs.data(), 1);
      solver->act(rhs, solution);
      copyStrided(length(rhs), solution.data(), 1, x.data() + c, lanes);
    }
  };
}

std::string Hierarchy::sizes() const {
  std::string list = text(rows().globalSize());
  for (const Level& level : levels_) {
    GlobalOrdinal size = 0;
    for (const MatrixPtr& prolongator : level.step->transfer.prolongators)
      size += prolongator->columns().globalSize();
    if (size > 0) list += text(" > ", size);
  }
  return list;
}

RCP<Inverse> shiftedFactors(const BlockMatrixPtr& a,
                            std::function<Values(const BlockMatrix&, int field)> shift,
                            const std::function<RCP<Inverse>(const BlockMatrixPtr&)>& factor) {
  return make<ShiftedFactors>(a, std::move(shift), factor);
}

}  // namespace Pommel
