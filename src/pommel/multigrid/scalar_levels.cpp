// Levels with the scalar smoother: aggregated ones, and those between given prolongators.
#include "pommel/multigrid/scalar_levels.hpp"

#include "pommel/direct/direct.hpp"
#include "pommel/multigrid/agglomeration.hpp"
#include "pommel/multigrid/smoother.hpp"
#include "pommel/multigrid/upwind.hpp"
#include "pommel/sparse/arithmetic.hpp"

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
constexpr int deepestSecondCorrection = 3;
/// The shift lets a coarsest grid through that is singular in another way than by constants. It is a little
/// above the rounding of the Galerkin products.
constexpr double coarsestShift = 1e-13;
/// Row sums below this share are what the shift and single precision leave of a constant null vector.
constexpr double coarsestNullTolerance = 1e-9;

Values shiftOfCoarsest(const BlockMatrix& a, int /*field*/) {
  Values shift = absoluteRowSums(*a.blockOrEmpty(0, 0));
  for (double& value : shift) value = value > 0 ? coarsestShift * value : 1;
  return shift;
}

class ScalarLevel : public Coarsener {
 public:
  ScalarLevel(const MultigridOptions& options, int lanes) : options_(options), lanes_(lanes) {}

  BlockMatrixPtr prepared(const BlockMatrixPtr& a) override {
    const MatrixPtr whole = a->blockOrEmpty(0, 0);
    if (depth_ == 0) *symmetric_ = whole->sample().isSymmetric();
    return *symmetric_ ? a : singleBlock(upwinded(whole));
  }
  std::shared_ptr<Smoothing> smoother(const BlockMatrixPtr& a) override {
    return std::make_shared<Smoother>(*a->blockOrEmpty(0, 0), *symmetric_, lanes_, options_.coloured);
  }

 protected:
  static Step stepThrough(const MatrixPtr& prolongator, int repeats) {
    Step step{Transfer({prolongator}), repeats};
    step.transfer.weight = overcorrection;
    return step;
  }

  MultigridOptions options_;
  int lanes_;
  int depth_ = 0;
  /// The finest level tells for all.
  std::shared_ptr<bool> symmetric_ = std::make_shared<bool>();
};

class AggregatedLevel : public ScalarLevel {
 public:
  AggregatedLevel(const MultigridOptions& options, int lanes, Buffer<int> components, bool smoothOnly)
      : ScalarLevel(options, lanes), components_(std::move(components)), smoothOnly_(smoothOnly) {}

  Step coarsen(const BlockMatrix& a) override {
    if (smoothOnly_) return {};
    const auto entries = static_cast<double>(a.globalEntryCount());
    if (depth_ == 0) finestEntries_ = entries;
    Coarsening coarsening = Pommel::coarsen(*a.blockOrEmpty(0, 0), components_,
                                            (depth_ == 0 ? 1 : coarseThresholdShare) * options_.threshold);
    if (coarsening.prolongator.is_null()) return {};
    const auto fine = static_cast<double>(a.rows().globalSize());
    const auto coarse = static_cast<double>(coarsening.prolongator->columns().globalSize());
    if (coarse > stalledCoarsening * fine && coarse > options_.coarseSize) return {};
    coarsening = agglomerated(std::move(coarsening), options_.rowsPerRank);
    components_ = std::move(coarsening.components);
    // Two corrections on the cheap levels keep the rate from growing with their number.
    const bool twice = (!*symmetric_ || entries < cheapShare * finestEntries_) &&
                       depth_ <= deepestSecondCorrection && coarse < cheapShare * fine;
    return stepThrough(coarsening.prolongator, depth_ == 0 ? options_.cycles : (twice ? 2 : 1));
  }

  Below below(const BlockMatrixPtr& coarse) override {
    if (coarse->rows().globalSize() <= options_.coarseSize) {
      return {{}, shiftedFactors(coarse, shiftOfCoarsest, [](const BlockMatrixPtr& a) {
                return kluInverse(a, coarsestNullTolerance);
              })};
    }
    const auto next = std::make_shared<AggregatedLevel>(*this);
    ++next->depth_;
    components_ = Buffer<int>();
    return {next};
  }

 private:
  /// Of this level, and after `coarsen` of the next.
  Buffer<int> components_;
  bool smoothOnly_;
  double finestEntries_ = 0;
};

class GivenLevel : public ScalarLevel {
 public:
  GivenLevel(const MultigridOptions& options, std::vector<MatrixPtr> prolongators)
      : ScalarLevel(options, 1), prolongators_(std::move(prolongators)) {}

  Step coarsen(const BlockMatrix& /*a*/) override { return stepThrough(prolongators_[depth_], 1); }

  Below below(const BlockMatrixPtr& coarse) override {
    if (depth_ + 1 == static_cast<int>(prolongators_.size())) {
      return {{}, shiftedFactors(coarse, shiftOfCoarsest, [](const BlockMatrixPtr& a) {
                return directInverse(a, {false});
              })};
    }
    const auto next = std::make_shared<GivenLevel>(*this);
    ++next->depth_;
    return {next};
  }

 private:
  std::vector<MatrixPtr> prolongators_;
};

}  // namespace

RCP<Hierarchy> aggregationHierarchy(const MatrixPtr& a, const MultigridOptions& options,
                                    Buffer<int> components, int lanes, bool mustCoarsen) {
  const bool smoothOnly = !mustCoarsen && a->sample().isMassLike() && a->sample().hasManyPositiveLinks();
  return make<Hierarchy>(singleBlock(a),
                         std::make_shared<AggregatedLevel>(options, lanes, std::move(components), smoothOnly),
                         options.sweeps, lanes);
}

RCP<Inverse> multigridThrough(const std::vector<MatrixPtr>& prolongators, const BlockMatrixPtr& a,
                              const MultigridOptions& options) {
  return make<Hierarchy>(a, std::make_shared<GivenLevel>(options, prolongators), options.sweeps);
}

}  // namespace Pommel
