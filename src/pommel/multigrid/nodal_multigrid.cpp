#include "pommel/multigrid/nodal_multigrid.hpp"

#include "pommel/direct/cost_model.hpp"
#include "pommel/direct/direct.hpp"
#include "pommel/multigrid/agglomeration.hpp"
#include "pommel/multigrid/block_smoother.hpp"
#include "pommel/multigrid/mode_transfers.hpp"
#include "pommel/multigrid/slow_errors.hpp"
#include "pommel/multigrid/upwind.hpp"
#include "pommel/multigrid/vertices.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"
#include "pommel/sparse/row_sample.hpp"

namespace Pommel {
namespace {

/// Aggregates hold translations but no rotations. Where those matter, as in a slender or a stiff part, a
/// cycle leaves more than this of some error. Elsewhere it leaves about half.
constexpr double poorRate = 0.85;
/// With the modes, the few errors that are damped less than that cost GMRES a step or two each, up to here.
constexpr double hopelessRate = 0.97;
/// A cycle leaves a null vector as it is.
constexpr double nullRate = 0.999;
/// Such errors cost about this many more iterations.
constexpr double iterationsAtStake = 100;
/// Steps of the power method: for a glance on the finest grid, where they are dear, to tell a poor rate for
/// sure, and to leave a mode smooth enough for a coarse grid.
constexpr int stepsForGlance = 3;
constexpr int stepsForRate = 8;
constexpr int stepsForMode = 20;
/// It lets a body without supports through, and lies below the softest mode of a beam.
constexpr double floatingShift = 1e-11;

/// Gauss–Seidel needs a little more upwinding than the scalar smoother with its pivots.
constexpr double blockUpwinding = 0.65;

double slowestRate(const VectorField& field, const Operator& cycle, int steps = stepsForRate) {
  return slowError(field, cycle, Start::SmoothAndRough, steps).rate;
}

MatrixPtr incidenceOf(const Nodes& nodes, const Layout& rows) {
  RowWriter writer(rows.size(), rows.size());
  for (int i = 0; i < rows.size(); writer.endRow(), ++i) {
    if (nodes.slots[i] >= 0) writer.push(nodes.slots[i] >> 2, 1);
  }
  return make<Matrix>(rows, nodes.layout, writer.finish());
}

/// As many slow errors as there are rotations.
std::vector<Vector> foundModes(const VectorField& field, const Operator& cycle) {
  std::vector<Vector> modes(field.width * (field.width - 1) / 2);
  for (unsigned seed = 0; seed < modes.size(); ++seed)
    modes[seed] = slowError(field, cycle, Start::SmoothAndRough, stepsForMode, seed).error;
  return modes;
}

BlockMatrixPtr regularised(const MatrixPtr& a) {
  return singleBlock(shifted(a->rows(), a, times(floatingShift, a->diagonal())));
}

class NodalMultigrid : public Inverse {
 public:
  NodalMultigrid(const MatrixPtr& a, Nodes nodes, const MultigridOptions& options,
                 std::vector<Vector> softModes)
      : Inverse("multigrid", a->rows()),
        options_(options),
        pattern_(a->pattern()),
        nodes_(std::move(nodes)),
        softModes_(std::move(softModes)),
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
    smoother_ = std::make_unique<BlockSmoother>(*a, nodes_, options_.coloured);
    if (!coarseInverse_.is_null()) {
      const MatrixPtr coarse = coarseMatrix(a);
      return coarseInverse_->refresh(factored_ ? regularised(coarse) : singleBlock(coarse));
    }

    factored_ = singular_ = false;
    Coarsening coarsening = linearElements(*a, nodes_, *smoother_->nodeGraph());
    const bool quadratic = !coarsening.prolongator.is_null();
    if (!quadratic) coarsening = coarsen(*a, nodes_.components(rows().size()), options_.threshold);
    if (coarsening.prolongator.is_null()) return useScalarCycle(singleBlock(a));
    coarsening = agglomerated(std::move(coarsening), options_.rowsPerRank);
    useTransfer(coarsening.prolongator);
    const MatrixPtr coarse = coarseMatrix(a);
    coarseInverse_ = scalarMultigrid(singleBlock(coarse), options_, coarsening.components);
    const std::string modes = quadratic ? improveLinearElements(*a, coarse, std::move(coarsening.components))
                                        : improveAggregates(a);
    relabel(
        text("multigrid on ", rows().globalSize(), " rows at ", nodes_.layout.globalSize(), " nodes", modes));
    clearParts();
    addPart(quadratic ? "linear elements" : "aggregates", coarseInverse_);
  }

  void useTransfer(const MatrixPtr& prolongator) {
    prolongator_ = prolongator;
    restrictor_ = transposed(prolongator_);
    coarseRhs_ = makeVector(restrictor_->rows());
    coarseSolution_ = makeVector(restrictor_->rows());
  }
  MatrixPtr coarseMatrix(const MatrixPtr& a) const { return product(restrictor_, product(a, prolongator_)); }
  void factor(const MatrixPtr& coarse) {
    factored_ = true;
    coarseInverse_ = directInverse(regularised(coarse), {false});
  }

  struct Attempt {
    /// For the description.
    std::string modes;
    double rate = 1;
  };
  /// Puts the supplied modes into the cycle for `field`, and found ones if those do not help. `use` builds
  /// the cycle on some transfers, and `cycle` returns the present one.
  Attempt addModes(const VectorField& field, const MatrixPtr& incidence, const std::vector<Vector>& supplied,
                   const std::function<void(const std::vector<MatrixPtr>&)>& use,
                   const std::function<const Operator&()>& cycle) {
    Attempt attempt;
    const auto tryWith = [&](const std::vector<Vector>& modes, const char* description) {
      const std::vector<MatrixPtr> transfers = modeTransfers(field, incidence, modes, options_);
      if (transfers.empty()) return;
      use(transfers);
      attempt = {description, slowestRate(field, cycle())};
      singular_ = attempt.rate > nullRate;
    };
    if (!supplied.empty()) tryWith(supplied, ", with the supplied modes");
    if (attempt.rate <= poorRate) return attempt;
    const char* const found = ", with soft modes that it found";
    std::vector<Vector> modes = foundModes(field, cycle());
    tryWith(modes, found);
    if (attempt.rate <= hopelessRate) return attempt;
    // By chance the modes may all but miss one rotation, which the better cycle now shows.
    modes.push_back(slowError(field, cycle(), Start::SmoothAndRough, stepsForMode, modes.size()).error);
    tryWith(modes, found);
    return attempt;
  }

  std::string improveAggregates(const MatrixPtr& a) {
    const VectorField field{a, nodes_.width, nodes_.components(rows().size())};
    if (!sampleRows(*a).isSymmetric() ||
        slowError(field, *this, Start::Smooth, stepsForGlance).rate <= poorRate)
      return "";
    const auto use = [&](const std::vector<MatrixPtr>& transfers) {
      useTransfer(transfers.front());
      const MatrixPtr coarse = coarseMatrix(a);
      factored_ = transfers.size() == 1;
      if (factored_) return factor(coarse);
      coarseInverse_ =
          multigridThrough({transfers.begin() + 1, transfers.end()}, singleBlock(coarse), options_);
    };
    return addModes(field, incidenceOf(nodes_, rows()), softModes_, use,
                    [&]() -> const Operator& { return *this; })
        .modes;
  }

  std::string improveLinearElements(const Matrix& a, const MatrixPtr& linear, Buffer<int> components) {
    const VectorField field{linear, nodes_.width, std::move(components)};
    if (slowestRate(field, *coarseInverse_) <= poorRate) return "";
    Attempt attempt;
    if (sampleRows(*linear).isSymmetric()) {
      const MatrixPtr atVertices =
          transposed(filtered(*prolongator_, [](int, int, double weight) { return weight == 1; }));
      std::vector<Vector> supplied;
      for (const Vector& mode : softModes_)
        atVertices->act(mode, supplied.emplace_back(makeVector(linear->rows())));
      attempt = addModes(
          field, product(atVertices, incidenceOf(nodes_, rows())), supplied,
          [&](const std::vector<MatrixPtr>& transfers) {
            coarseInverse_ = multigridThrough(transfers, singleBlock(linear), options_);
          },
          [&]() -> const Operator& { return *coarseInverse_; });
    }
    if (attempt.rate <= hopelessRate ||
        factorisationTime(*linear) > iterationsAtStake * iterationTime(rows(), a.globalEntryCount()))
      return attempt.modes;
    factor(linear);
    singular_ = slowestRate(field, *coarseInverse_, 2) > poorRate;
    return "";
  }

  MultigridOptions options_;
  PatternPtr pattern_;
  Nodes nodes_;
  std::vector<Vector> softModes_;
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

RCP<Inverse> nodalMultigrid(const MatrixPtr& a, Nodes nodes, const MultigridOptions& options,
                            std::vector<Vector> softModes) {
  return make<NodalMultigrid>(a, std::move(nodes), options, std::move(softModes));
}

}  // namespace Pommel
