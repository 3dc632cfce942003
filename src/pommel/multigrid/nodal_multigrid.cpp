#include "pommel/multigrid/nodal_multigrid.hpp"

#include "pommel/direct/cost_model.hpp"
#include "pommel/direct/direct.hpp"
#include "pommel/multigrid/agglomeration.hpp"
#include "pommel/multigrid/block_smoother.hpp"
#include "pommel/multigrid/hierarchy.hpp"
#include "pommel/multigrid/soft_modes.hpp"
#include "pommel/multigrid/upwind.hpp"
#include "pommel/multigrid/vertices.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// Errors that a cycle damps poorly cost about this many more iterations.
constexpr double iterationsAtStake = 100;
/// It lets a body without supports through, and lies below the softest mode of a beam.
constexpr double floatingShift = 1e-11;

/// Gauss–Seidel needs a little more upwinding than the scalar smoother with its pivots.
constexpr double blockUpwinding = 0.65;

MatrixPtr incidenceOf(const Nodes& nodes, const Layout& rows) {
  RowWriter writer(rows.size(), rows.size());
  for (int i = 0; i < rows.size(); writer.endRow(), ++i) {
    if (nodes.slots[i] >= 0) writer.push(nodes.slots[i] >> 2, 1);
  }
  return make<Matrix>(rows, nodes.layout, writer.finish());
}

RCP<Inverse> floatingFactors(const BlockMatrixPtr& a) {
  return shiftedFactors(
      a, [](const BlockMatrix& k, int) { return times(floatingShift, k.blockOrEmpty(0, 0)->diagonal()); },
      [](const BlockMatrixPtr& k) { return directInverse(k, {false}); });
}

/// The finest level, which is smoothed node by node. The attempts at a cycle share its smoother.
class NodalLevel : public Coarsener {
 public:
  using Solver = std::function<RCP<Inverse>(const BlockMatrixPtr&)>;

  NodalLevel(Nodes nodes, const MatrixPtr& a, const MultigridOptions& options)
      : nodes_(std::move(nodes)), options_(options), pattern_(a->pattern()) {
    take(a);
  }

  const Nodes& nodes() const { return nodes_; }
  const MatrixPtr& matrix() const { return matrix_; }
  MatrixPtr nodeGraph() const { return smoother_->nodeGraph(); }
  /// For the next hierarchy that is built on this level.
  void lead(const MatrixPtr& prolongator, Solver solver) {
    prolongator_ = prolongator;
    solver_ = std::move(solver);
  }
  /// The set-up is over, and the matrix may be freed.
  void release() {
    given_ = matrix_ = Teuchos::null;
    smoother_.reset();
    solver_ = {};
  }

  BlockMatrixPtr prepared(const BlockMatrixPtr& a) override {
    if (a->block(0, 0) != given_) take(a->blockOrEmpty(0, 0));
    return singleBlock(matrix_);
  }
  std::shared_ptr<Smoothing> smoother(const BlockMatrixPtr& /*a*/) override { return smoother_; }
  Step coarsen(const BlockMatrix& /*a*/) override {
    return prolongator_.is_null() ? Step() : Step{Transfer({prolongator_}), options_.cycles};
  }
  Below below(const BlockMatrixPtr& coarse) override { return {{}, solver_(coarse)}; }

 private:
  void take(const MatrixPtr& a) {
    given_ = a;
    if (a->pattern() != pattern_) {
      // The nodes of the other ranks are numbered by the matrix's ghosts.
      Buffer<int> leaders(a->rows().size(), -1);
      for (int i = 0; i < a->rows().size(); ++i) {
        const int* own = nodes_.slots[i] < 0
                             ? nullptr
                             : &nodes_.rows[std::size_t{1} * (nodes_.slots[i] >> 2) * nodes_.width];
        if (own != nullptr) leaders[i] = *std::max_element(own, own + nodes_.width);
      }
      nodes_ = numberedNodes(*a, nodes_.width, leaders, nodes_.components(a->rows().size()), true);
      pattern_ = a->pattern();
    }
    matrix_ = upwinded(a, blockUpwinding);
    smoother_ = std::make_shared<BlockSmoother>(*matrix_, nodes_, options_.coloured);
  }

  Nodes nodes_;
  MultigridOptions options_;
  PatternPtr pattern_;
  MatrixPtr given_;
  MatrixPtr matrix_;
  std::shared_ptr<BlockSmoother> smoother_;
  MatrixPtr prolongator_;
  Solver solver_;
};

/// Tries coarse grids for a nodal level until the cycle is good.
class NodalSearch {
 public:
  NodalSearch(const MatrixPtr& a, std::shared_ptr<NodalLevel> level, const MultigridOptions& options,
              std::vector<Vector> softModes)
      : a_(a), level_(std::move(level)), options_(options), softModes_(std::move(softModes)) {
    const Nodes& nodes = level_->nodes();
    Coarsening coarsening = linearElements(*level_->matrix(), nodes, *level_->nodeGraph());
    quadratic = !coarsening.prolongator.is_null();
    const VectorField field{level_->matrix(), nodes.width, nodes.components(a->rows().size())};
    if (!quadratic) coarsening = coarsen(*field.matrix, field.components, options.threshold);
    if (!coarsening.prolongator.is_null())
      coarsening = agglomerated(std::move(coarsening), options.rowsPerRank);
    result.cycle = cycleThrough(coarsening.prolongator, [&](const BlockMatrixPtr& coarse) {
      const RCP<Inverse> cycle = scalarMultigrid(coarse, options_, coarsening.components);
      return quadratic ? onLinearElements(coarse, coarsening, cycle) : cycle;
    });
    if (quadratic || !field.matrix->sample().isSymmetric() || glancedRate(field, *result.cycle) <= poorRate)
      return;
    result = withSoftModes(field, incidenceOf(nodes, a->rows()), softModes_, std::exchange(result.cycle, {}),
                           options_, [&](const std::vector<MatrixPtr>& transfers) {
                             return cycleThrough(transfers.front(), [&](const BlockMatrixPtr& coarse) {
                               return transfers.size() == 1
                                          ? floatingFactors(coarse)
                                          : multigridThrough({transfers.begin() + 1, transfers.end()}, coarse,
                                                             options_);
                             });
                           });
    singular = !result.modes.empty() && result.rate > nullRate;
  }

  ModeCycle result;
  bool quadratic = false;
  bool singular = false;

 private:
  RCP<Inverse> cycleThrough(const MatrixPtr& prolongator, NodalLevel::Solver solver) {
    level_->lead(prolongator, std::move(solver));
    return make<Hierarchy>(singleBlock(a_), level_, options_.sweeps);
  }

  RCP<Inverse> onLinearElements(const BlockMatrixPtr& linear, const Coarsening& coarsening,
                                const RCP<Inverse>& cycle) {
    const VectorField field{linear->blockOrEmpty(0, 0), level_->nodes().width, coarsening.components};
    if (slowestRate(field, *cycle) <= poorRate) return cycle;
    ModeCycle best{cycle};
    if (field.matrix->sample().isSymmetric()) {
      const MatrixPtr atVertices =
          transposed(filtered(*coarsening.prolongator, [](int, int, double weight) { return weight == 1; }));
      std::vector<Vector> supplied;
      for (const Vector& mode : softModes_)
        atVertices->act(mode, supplied.emplace_back(makeVector(linear->rows())));
      best = withSoftModes(field, product(atVertices, incidenceOf(level_->nodes(), a_->rows())), supplied,
                           cycle, options_, [&](const std::vector<MatrixPtr>& transfers) {
                             return multigridThrough(transfers, linear, options_);
                           });
      singular = !best.modes.empty() && best.rate > nullRate;
    }
    if (best.rate <= hopelessRate ||
        factorisationTime(*field.matrix) >
            iterationsAtStake * iterationTime(a_->rows(), a_->globalEntryCount())) {
      result.modes = best.modes;
      return best.cycle;
    }
    RCP<Inverse> factors = floatingFactors(linear);
    singular = glancedRate(field, *factors) > poorRate;
    return factors;
  }

  MatrixPtr a_;
  std::shared_ptr<NodalLevel> level_;
  MultigridOptions options_;
  std::vector<Vector> softModes_;
};

/// What the search found, under its description.
class NodalCycle : public Inverse {
 public:
  NodalCycle(std::shared_ptr<NodalLevel> level, const NodalSearch& search)
      : Inverse(text("multigrid on ", search.result.cycle->rows().globalSize(), " rows at ",
                     level->nodes().layout.globalSize(), " nodes", search.result.modes),
                search.result.cycle->rows()),
        level_(std::move(level)),
        cycle_(Teuchos::rcp_dynamic_cast<Hierarchy>(search.result.cycle, true)),
        singular_(search.singular) {
    level_->release();
    if (!cycle_->bottom().is_null())
      addPart(search.quadratic ? "linear elements" : "aggregates", cycle_->bottom());
  }

  void refresh(const BlockMatrixPtr& a) override {
    cycle_->refresh(a);
    level_->release();
  }
  void act(const ConstVector& x, const Vector& y) const override { cycle_->act(x, y); }
  bool looksSingular() const override { return singular_ || cycle_->looksSingular(); }

 private:
  std::shared_ptr<NodalLevel> level_;
  RCP<Hierarchy> cycle_;
  bool singular_;
};

}  // namespace

RCP<Inverse> nodalMultigrid(const MatrixPtr& a, Nodes nodes, const MultigridOptions& options,
                            std::vector<Vector> softModes) {
  const auto level = std::make_shared<NodalLevel>(std::move(nodes), a, options);
  return make<NodalCycle>(level, NodalSearch(a, level, options, std::move(softModes)));
}

}  // namespace Pommel
