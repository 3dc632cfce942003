#include "pommel/multigrid/nodal_multigrid.hpp"

#include "pommel/direct/cost_model.hpp"
#include "pommel/direct/direct.hpp"
#include "pommel/multigrid/agglomeration.hpp"
#include "pommel/multigrid/block_smoother.hpp"
#include "pommel/multigrid/upwind.hpp"
#include "pommel/multigrid/vertices.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// Aggregates hold translations but no rotations. Where those matter, as in a slender or a stiff part, a
/// cycle leaves more than this of some error. Elsewhere it leaves about half.
constexpr double poorRate = 0.85;
/// Such errors cost about this many more iterations.
constexpr double iterationsAtStake = 100;
/// It lets a body without supports through, and lies below the softest mode of a beam.
constexpr double floatingShift = 1e-11;

/// Gauss–Seidel needs a little more upwinding than the scalar smoother with its pivots.
constexpr double blockUpwinding = 0.65;

bool isCheapToFactor(const Matrix& coarse, const Matrix& fine) {
  return factorisationTime(coarse) < iterationsAtStake * iterationTime(fine.rows(), fine.globalEntryCount());
}

BlockMatrixPtr regularised(const MatrixPtr& a) {
  return singleBlock(shifted(a->rows(), a, times(floatingShift, a->diagonal())));
}

/// What a cycle leaves of the error that it damps least, after some steps of the power method.
double slowestRate(const Matrix& a, const Operator& cycle, int steps = 8) {
  const Vector error = randomVector(a.rows(), 40);
  const Vector image = makeVector(a.rows());
  const Vector correction = makeVector(a.rows());
  double rate = 0;
  for (int step = 0; step < steps; ++step) {
    a.act(error, image);
    cycle.act(image, correction);
    combine(error, 1, error, -1, correction);
    rate = norm(a.comm(), error);
    if (!(rate > 0)) break;
    assign(error, 1 / rate, error);
  }
  return rate;
}

class NodalMultigrid : public Inverse {
 public:
  NodalMultigrid(const MatrixPtr& a, Nodes nodes, const MultigridOptions& options)
      : Inverse("multigrid", a->rows()),
        options_(options),
        pattern_(a->pattern()),
        nodes_(std::move(nodes)),
        work_(makeVector(rows())) {
    build(a);
  }

  void refresh(const BlockMatrixPtr& blocks) override {
    const MatrixPtr whole = joinBlocks(*blocks);
    PatternPtr pattern = pattern_;
    const MatrixPtr a = onKnownPattern(whole, pattern);
    if (pattern != pattern_) {
      pattern_ = pattern;
      coarseInverse_.reset();
      std::optional<Nodes> nodes = findNodes(*a);
      if (!nodes) return useScalarCycle(blocks);
      nodes_ = std::move(*nodes);
    } else if (!smoother_) {
      return coarseInverse_->refresh(blocks);
    }
    build(a);
  }

  void act(const ConstVector& x, const Vector& y) const override {
    if (!smoother_) return coarseInverse_->act(x, y);
    smoother_->start(x, work_);
    restrictor_->act(work_, coarseRhs_);
    coarseInverse_->act(coarseRhs_, coarseSolution_);
    prolongator_->act(coarseSolution_, work_);
    smoother_->finish(x, work_, y);
  }

  double factoredRows() const override { return coarseInverse_->factoredRows(); }
  bool looksSingular() const override { return singular_ || coarseInverse_->looksSingular(); }

 private:
  void useScalarCycle(const BlockMatrixPtr& a) {
    smoother_.reset();
    coarseInverse_ = scalarMultigrid(a, options_);
    clearParts();
    relabel(coarseInverse_->description());
  }

  void build(const MatrixPtr& original) {
    smoother_.reset();
    const MatrixPtr a = upwinded(original, blockUpwinding);
    smoother_ = std::make_unique<BlockSmoother>(*a, nodes_);
    if (!coarseInverse_.is_null()) {
      const MatrixPtr coarse = product(restrictor_, product(a, prolongator_));
      return coarseInverse_->refresh(factored_ ? regularised(coarse) : singleBlock(coarse));
    }

    Coarsening coarsening = linearElements(*a, nodes_, *smoother_->nodeGraph());
    const bool quadratic = !coarsening.prolongator.is_null();
    if (!quadratic) coarsening = coarsen(*a, nodes_.components(rows().size()), options_.threshold);
    if (coarsening.prolongator.is_null()) return useScalarCycle(singleBlock(a));
    coarsening = agglomerated(std::move(coarsening), options_.rowsPerRank);
    prolongator_ = coarsening.prolongator;
    restrictor_ = transposed(prolongator_);
    coarseRhs_ = makeVector(restrictor_->rows());
    coarseSolution_ = makeVector(restrictor_->rows());
    const MatrixPtr coarse = product(restrictor_, product(a, prolongator_));
    coarseInverse_ = scalarMultigrid(singleBlock(coarse), options_, coarsening.components);
    factored_ = quadratic && slowestRate(*coarse, *coarseInverse_) > poorRate && isCheapToFactor(*coarse, *a);
    if (factored_) {
      coarseInverse_ = directInverse(regularised(coarse), {false});
      singular_ = slowestRate(*coarse, *coarseInverse_, 2) > poorRate;
    }
    relabel(text("multigrid on ", rows().globalSize(), " rows at ", nodes_.layout.globalSize(), " nodes"));
    clearParts();
    addPart(quadratic ? "linear elements" : "aggregates", coarseInverse_);
  }

  MultigridOptions options_;
  PatternPtr pattern_;
  Nodes nodes_;
  /// Null if `coarseInverse_` is a scalar cycle for the whole matrix.
  std::unique_ptr<BlockSmoother> smoother_;
  MatrixPtr prolongator_;
  MatrixPtr restrictor_;
  RCP<Inverse> coarseInverse_;
  bool factored_ = false;
  bool singular_ = false;
  Vector work_;
  Vector coarseRhs_;
  Vector coarseSolution_;
};

}  // namespace

RCP<Inverse> nodalMultigrid(const MatrixPtr& a, Nodes nodes, const MultigridOptions& options) {
  return make<NodalMultigrid>(a, std::move(nodes), options);
}

}  // namespace Pommel
