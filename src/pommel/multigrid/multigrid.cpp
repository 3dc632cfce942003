#include "pommel/multigrid/multigrid.hpp"

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"
#include "pommel/sparse/row_sample.hpp"

#include "pommel/direct/direct.hpp"
#include "pommel/multigrid/agglomeration.hpp"
#include "pommel/multigrid/components.hpp"
#include "pommel/multigrid/nodal_multigrid.hpp"
#include "pommel/multigrid/smoother.hpp"
#include "pommel/multigrid/upwind.hpp"

namespace Pommel {
namespace {

/// Aggregation underestimates smooth errors, so a little more than the coarse correction is better.
constexpr double overcorrection = 1.1;
/// Coarse rows have many small entries, and dropping more of them would only make the next grid denser.
constexpr double coarseThresholdShare = 0.55;
/// A grid that keeps more than this share of the rows costs as much as the one above, and corrects little.
constexpr double stalledCoarsening = 0.8;
/// Two visits to a grid of this share of the work cost at most half of one visit to the grid above.
constexpr double cheapShare = 0.25;
/// Below this depth, second corrections would be spent on messages.
constexpr std::size_t deepestSecondCorrection = 3;
/// The shift lets a coarsest grid through that is singular in another way than by constants. It is a little
/// above the rounding of the Galerkin products.
constexpr double coarsestShift = 1e-13;
/// Row sums below this share are what the shift and single precision leave of a constant null vector.
constexpr double coarsestNullTolerance = 1e-9;

/// to[i·toStride] = from[i·fromStride]
void copyStrided(int count, const double* from, std::ptrdiff_t fromStride, double* to,
                 std::ptrdiff_t toStride) {
  forEach(
      "copy a component", count, KOKKOS_LAMBDA(int i) { to[i * toStride] = from[i * fromStride]; });
}

class Multigrid : public Inverse {
 public:
  /// With `fixedStrides`, the matrices are those of one component.
  Multigrid(const Layout& layout, const MultigridOptions& options, Buffer<int> components,
            std::optional<Strides> fixedStrides = {})
      : Inverse("multigrid", layout),
        options_(options),
        components_(std::move(components)),
        fixedStrides_(std::move(fixedStrides)) {}

  Multigrid(const Layout& layout, const MultigridOptions& options, const std::vector<MatrixPtr>& prolongators)
      : Inverse("multigrid", layout), options_(options), prescribed_(true), levels_(prolongators.size() + 1) {
    for (std::size_t depth = 0; depth < prolongators.size(); ++depth) {
      levels_[depth].prolongator = prolongators[depth];
      levels_[depth].restrictor = transposed(prolongators[depth]);
    }
  }

  void refresh(const BlockMatrixPtr& blocks) override {
    const MatrixPtr whole = joinBlocks(*blocks);
    const bool labelled = prescribed_ || onAnyRank(comm(), !components_.empty());
    const Repetition found =
        fixedStrides_ ? Repetition{whole, *fixedStrides_} : (labelled ? Repetition() : whole->repetition());
    MatrixPtr a = found.scalar.is_null() ? whole : found.scalar;
    const bool keepTransfers = !levels_.empty() && onEveryRank(comm(), found.strides == strides_);
    if (!keepTransfers) {
      levels_.clear();
      coarseSolver_.reset();
    }
    strides_ = found.strides;
    lanes_ = strides_.lanes();
    const RowSample sample = sampleRows(*a);
    const bool symmetric = sample.isSymmetric();
    const bool smoothOnly =
        sample.isMassLike() && sample.hasManyPositiveLinks() && !fixedStrides_ && !prescribed_;
    Buffer<int> components =
        keepTransfers || smoothOnly || labelled ? components_ : findCoupledComponents(*a);
    const auto finestEntries = static_cast<double>(a->globalEntryCount());
    std::vector<std::string> sizes;
    for (std::size_t depth = 0; !a.is_null(); ++depth) {
      sizes.push_back(text(a->rows().globalSize()));
      if (!keepTransfers) levels_.emplace_back();
      Level& level = levels_[depth];
      level.rhs = allocate<Vector>(depth == 0 ? 0 : std::size_t{1} * a->rows().size() * lanes_);
      if (depth > 0 &&
          (prescribed_ ? depth + 1 == levels_.size() : a->rows().globalSize() <= options_.coarseSize)) {
        factorCoarsest(a);
        break;
      }
      a = onKnownPattern(symmetric ? a : upwinded(a), level.pattern);
      level.smoother.reset();
      level.smoother = std::make_unique<Smoother>(*a, symmetric, lanes_, options_.coloured);
      const bool cheap =
          !symmetric || static_cast<double>(a->globalEntryCount()) < cheapShare * finestEntries;
      if (!keepTransfers && !smoothOnly) addTransfers(level, a, components, depth, cheap);
      a = product(level.restrictor, product(a, level.prolongator));
    }
    relabel(text(smoothOnly ? "smoothing on " : "multigrid on ", joined(sizes, " > "), " rows",
                 strides_.count > 1 ? text(", shared by ", strides_.count, " components") : ""));
  }

  void act(const ConstVector& x, const Vector& y) const override {
    const Vector& solution = cycle(0, x.data(), strides_, lanes_ == 1 || fixedStrides_ ? y : Vector());
    if (lanes_ == 1 || fixedStrides_) return assign(y, 1, solution);
    deinterleave(strides_, length(y) / strides_.count, solution.data(), 0, nullptr, y.data());
  }

  bool looksSingular() const override { return !coarseSolver_.is_null() && coarseSolver_->looksSingular(); }
  double factoredRows() const override { return coarseSolver_.is_null() ? 0 : coarseSolver_->factoredRows(); }

 private:
  /// The coarsest level has no transfers, and no smoother if it is factored.
  struct Level {
    /// That of the level's matrix, on which the Galerkin product's symbolic phase hangs.
    PatternPtr pattern;
    std::unique_ptr<Smoother> smoother;
    MatrixPtr prolongator;
    MatrixPtr restrictor;
    Vector rhs;
    int corrections = 1;
  };

  void addTransfers(Level& level, const MatrixPtr& a, Buffer<int>& components, std::size_t depth,
                    bool cheap) const {
    Coarsening coarsening =
        coarsen(*a, components, (depth == 0 ? 1 : coarseThresholdShare) * options_.threshold);
    if (coarsening.prolongator.is_null()) return;
    const auto fine = static_cast<double>(a->rows().globalSize());
    const auto coarse = static_cast<double>(coarsening.prolongator->columns().globalSize());
    if (coarse > stalledCoarsening * fine && coarse > options_.coarseSize) return;
    coarsening = agglomerated(std::move(coarsening), options_.rowsPerRank);
    level.prolongator = coarsening.prolongator;
    level.restrictor = transposed(level.prolongator);
    components = std::move(coarsening.components);
    // Two corrections on the cheap levels keep the rate from growing with their number.
    level.corrections =
        depth == 0 ? options_.cycles
                   : (cheap && depth <= deepestSecondCorrection && coarse < cheapShare * fine ? 2 : 1);
  }

  void factorCoarsest(const MatrixPtr& a) {
    Values shift = absoluteRowSums(*a);
    for (double& value : shift) value = value > 0 ? coarsestShift * value : 1;
    const BlockMatrixPtr regular = singleBlock(shifted(a->rows(), a, shift));
    if (!coarseSolver_.is_null()) return coarseSolver_->refresh(regular);
    coarseSolver_ =
        prescribed_ ? directInverse(regular, {false}) : kluInverse(regular, coarsestNullTolerance);
    coarseRhs_ = makeVector(a->rows());
    coarseSolution_ = makeVector(a->rows());
  }

  /// Solves in place.
  const Vector& solveCoarsest(const Vector& b) const {
    const int nodes = length(coarseRhs_);
    for (int c = 0; c < strides_.count; ++c) {
      copyStrided(nodes, b.data() + c, lanes_, coarseRhs_.data(), 1);
      coarseSolver_->act(coarseRhs_, coarseSolution_);
      copyStrided(nodes, coarseSolution_.data(), 1, b.data() + c, lanes_);
    }
    return b;
  }

  const Vector& cycle(std::size_t depth, const double* b, const Strides& strides,
                      const Vector& storage = {}) const {
    const Level& level = levels_[depth];
    if (!level.smoother) return solveCoarsest(level.rhs);
    Smoother& smoother = *level.smoother;
    smoother.start(b, strides, storage);
    double* x = smoother.solution().data();
    for (int sweep = 1; sweep < options_.sweeps; ++sweep) smoother.sweep();
    if (level.prolongator.is_null()) return smoother.solution();
    double* coarseRhs = levels_[depth + 1].rhs.data();
    for (int correction = 0; correction < level.corrections; ++correction) {
      level.restrictor->multiplyLanes(lanes_, 1, smoother.residual().data(), 0, nullptr, coarseRhs);
      const Vector& coarse = cycle(depth + 1, coarseRhs, {lanes_, lanes_, 1});
      level.prolongator->multiplyLanes(lanes_, overcorrection, coarse.data(), 1, x, x);
      for (int sweep = 0; sweep < options_.sweeps; ++sweep) smoother.sweep();
    }
    return smoother.solution();
  }

  MultigridOptions options_;
  bool prescribed_ = false;
  Buffer<int> components_;
  std::optional<Strides> fixedStrides_;
  Strides strides_;
  int lanes_ = 1;
  std::vector<Level> levels_;
  RCP<Inverse> coarseSolver_;
  Vector coarseRhs_;
  Vector coarseSolution_;
};

}  // namespace

RCP<Inverse> scalarMultigrid(const BlockMatrixPtr& a, const MultigridOptions& options,
                             Buffer<int> components) {
  const auto inverse = make<Multigrid>(a->rows(), options, std::move(components));
  inverse->refresh(a);
  return inverse;
}

RCP<Inverse> multigridThrough(const std::vector<MatrixPtr>& prolongators, const BlockMatrixPtr& a,
                              const MultigridOptions& options) {
  const auto inverse = make<Multigrid>(a->rows(), options, prolongators);
  inverse->refresh(a);
  return inverse;
}

RCP<Inverse> sharedMultigrid(const MatrixPtr& scalar, const MultigridOptions& options) {
  const auto inverse = make<Multigrid>(Layout(scalar->comm(), 4 * scalar->rows().size()), options,
                                       Buffer<int>(), Strides{3, 4, 1});
  inverse->refresh(singleBlock(scalar));
  return inverse;
}

RCP<Inverse> multigridInverse(const BlockMatrixPtr& a, const MultigridOptions& options,
                              std::vector<Vector> softModes) {
  const MatrixPtr whole = joinBlocks(*a);
  if (!whole->repetition().scalar.is_null()) return scalarMultigrid(singleBlock(whole), options);
  const RowSample sample = sampleRows(*whole);
  std::optional<Nodes> nodes = sample.isMassLike() ? std::nullopt : findNodes(*whole);
  if (!nodes) return scalarMultigrid(singleBlock(whole), options);
  // The nodal cycle has one sweep and one correction.
  if (options.sweeps > 1 || options.cycles > 1)
    return scalarMultigrid(singleBlock(whole), options, nodes->components(whole->rows().size()));
  return nodalMultigrid(whole, std::move(*nodes), options, std::move(softModes));
}

}  // namespace Pommel
