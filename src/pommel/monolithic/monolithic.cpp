#include "pommel/monolithic/monolithic.hpp"

#include "pommel/frontal/frontal.hpp"
#include "pommel/monolithic/field_transfers.hpp"
#include "pommel/monolithic/schwarz.hpp"
#include "pommel/multigrid/hierarchy.hpp"
#include "pommel/multigrid/upwind.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// A coarse cell's Péclet number is higher. Just over half of full upwinding keeps its incomplete factors
/// stable.
constexpr double coarseUpwinding = 0.55;
/// The share of the Schur complement that stabilises a coarse constraint. From 0.1 to 0.6 the steps hardly
/// differ.
constexpr double stabilisation = 0.3;
/// Coarse rows are longer, so that their entries are smaller.
constexpr double coarseThresholdShare = 0.5;
/// The cheap levels down to this one are visited twice, which makes up for the stabilisation.
constexpr int deepestRepeated = 2;
/// A level that keeps more of its rows is not worth its cost.
constexpr double slowestCoarsening = 0.8;
/// A level this small is factored in less time than one more would take to build.
constexpr int coarsestSize = 1500;

class MonolithicLevel : public Coarsener {
 public:
  MonolithicLevel(const MonolithicOptions& options, int depth) : options_(options), depth_(depth) {}

  BlockMatrixPtr prepared(const BlockMatrixPtr& k) override {
    if (depth_ == 0 || k->block(0, 0).is_null()) return k;
    Blocks blocks = k->blocks();
    blocks[0][0] = upwinded(blocks[0][0], coarseUpwinding);
    return make<BlockMatrix>(k->fields(), std::move(blocks));
  }

  std::shared_ptr<Smoothing> smoother(const BlockMatrixPtr& k) override {
    StrongEntries strong =
        strongEntries(*k, depth_ == 0 ? options_.threshold : coarseThresholdShare * options_.threshold);
    std::shared_ptr<Smoothing> made =
        schwarzSmoother(k, strong, options_.patches && depth_ == 0 ? patchSweeps : incompleteFactors);
    inversePivots_ = strong.rows;
    for (std::size_t i = 0; i < inversePivots_.size(); ++i) inversePivots_[i] *= strong.columns[i];
    strong.blocks.reset();
    if (!coarsened_) strong_ = std::move(strong);
    return made;
  }

  Step coarsen(const BlockMatrix& k) override {
    coarsened_ = true;
    const StrongEntries strong = std::exchange(strong_, {});
    if (depth_ + 1 >= options_.levels) return {};
    std::vector<MatrixPtr> prolongators = fieldProlongators(k, strong, options_.rowsPerRank);
    double coarse = 0;
    for (const MatrixPtr& prolongator : prolongators)
      coarse += static_cast<double>(prolongator->columns().globalSize());
    if (coarse == 0 || coarse > slowestCoarsening * static_cast<double>(k.rows().globalSize())) return {};
    return {Transfer(std::move(prolongators)), depth_ > 0 && depth_ <= deepestRepeated ? 2 : 1};
  }

  BlockMatrixPtr coarseMatrix(const BlockMatrix& k, const Transfer& transfer,
                              const Blocks& images) const override {
    const BlockMatrixPtr galerkin = Coarsener::coarseMatrix(k, transfer, images);
    Blocks blocks = galerkin->blocks();
    for (int g = 0; g + 1 < k.fieldCount(); ++g) {
      Values weights(inversePivots_.begin() + k.offset(g), inversePivots_.begin() + k.offset(g + 1));
      for (int i = 0; i < k.field(g).size(); ++i)
        weights[i] *= transfer.prolongators[g]->entries().length(i) > 0 ? -stabilisation : -1;
      for (int f = g + 1; f < k.fieldCount(); ++f) {
        const MatrixPtr lower = product(transfer.restrictors[f], k.block(f, g));
        for (int h = g + 1; h < k.fieldCount(); ++h)
          blocks[f][h] = sum(1, blocks[f][h], 1, sparseProduct(lower, weights, images[g][h]).matrix);
      }
    }
    return make<BlockMatrix>(galerkin->fields(), std::move(blocks));
  }

  Below below(const BlockMatrixPtr& coarse) override {
    if (coarse->rows().globalSize() > coarsestSize)
      return {std::make_shared<MonolithicLevel>(options_, depth_ + 1)};
    return {{}, frontalInverse(coarse, {true})};
  }

 private:
  MonolithicOptions options_;
  int depth_;
  bool coarsened_ = false;
  StrongEntries strong_;
  Values inversePivots_;
};

}  // namespace

RCP<Inverse> monolithicMultigrid(const BlockMatrixPtr& k, const MonolithicOptions& options) {
  return make<Hierarchy>(k, std::make_shared<MonolithicLevel>(options, 0), 1);
}

}  // namespace Pommel
