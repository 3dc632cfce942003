#include "pommel/monolithic/monolithic.hpp"

#include <cmath>
#include <cstdio>

#include "pommel/direct/cost_model.hpp"
#include "pommel/frontal/frontal.hpp"
#include "pommel/monolithic/field_transfers.hpp"
#include "pommel/monolithic/schwarz.hpp"
#include "pommel/multigrid/hierarchy.hpp"
#include "pommel/multigrid/upwind.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"
#include "pommel/base/tune.hpp"

namespace Pommel {
namespace {

class MonolithicLevel : public Coarsener {
 public:
  MonolithicLevel(const MonolithicOptions& options, int depth, double finestEntries)
      : options_(options), depth_(depth), finestEntries_(finestEntries) {}

  BlockMatrixPtr prepared(const BlockMatrixPtr& k) override {
    if (depth_ == 0 || k->block(0, 0).is_null() || tune("UP", 0.55) == 0) return k;
    Blocks blocks = k->blocks();
    blocks[0][0] = upwinded(blocks[0][0], tune("UP", 0.55));
    return make<BlockMatrix>(k->fields(), std::move(blocks));
  }

  std::shared_ptr<Smoothing> smoother(const BlockMatrixPtr& k) override {
    StrongEntries strong = strongEntries(*k, depth_ == 0 ? options_.threshold : tune("CTH", 0.5) * options_.threshold);
    std::shared_ptr<Smoothing> made = schwarzSmoother(k, strong, options_.patches && depth_ == 0 ? patchSweeps : incompleteFactors);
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
    std::vector<MatrixPtr> prolongators = fieldProlongators(k, strong, depth_, options_.rowsPerRank);
    double coarse = 0;
    for (const MatrixPtr& prolongator : prolongators) coarse += static_cast<double>(prolongator->columns().globalSize());
    if (tune("V", 0)) {
      for (const MatrixPtr& p : prolongators) std::printf("  P %lld x %lld, %lld;", p->rows().globalSize(), p->columns().globalSize(), p->globalEntryCount());
      std::printf(" K %lld\n", k.globalEntryCount());
    }
    if (coarse == 0 || coarse > 0.8 * static_cast<double>(k.rows().globalSize())) return {};
    Step step{Transfer(std::move(prolongators)), depth_ == 0 ? 1 : (depth_ <= 2 ? static_cast<int>(tune("REP", 2)) : 1)};
    step.transfer.weight = tune("OVER", 1);
    return step;
  }

  BlockMatrixPtr coarseMatrix(const BlockMatrix& k, const Transfer& transfer, const Blocks& images) const override {
    const BlockMatrixPtr galerkin = Coarsener::coarseMatrix(k, transfer, images);
    Blocks blocks = galerkin->blocks();
    const double share = depth_ == 0 ? tune("STAB", 0.3) : tune("STAB2", 0.3);
    for (int g = 0; g + 1 < k.fieldCount(); ++g) {
      Values weights(inversePivots_.begin() + k.offset(g), inversePivots_.begin() + k.offset(g + 1));
      for (int i = 0; i < k.field(g).size(); ++i) weights[i] *= transfer.prolongators[g]->entries().length(i) > 0 ? -share : -1;
      for (int f = g + 1; f < k.fieldCount(); ++f) {
        const MatrixPtr lower = product(transfer.restrictors[f], k.block(f, g));
        for (int h = g + 1; h < k.fieldCount(); ++h)
          blocks[f][h] = sum(1, blocks[f][h], 1, sparseProduct(lower, weights, images[g][h]).matrix);
      }
    }
    return make<BlockMatrix>(galerkin->fields(), std::move(blocks));
  }

  Below below(const BlockMatrixPtr& coarse) override {
    if (coarse->rows().globalSize() > tune("BOTTOM", 1500))
      return {std::make_shared<MonolithicLevel>(options_, depth_ + 1, finestEntries_)};
    return {{}, frontalInverse(coarse, {tune("BS", 1) != 0})};
  }

 private:
  MonolithicOptions options_;
  int depth_;
  double finestEntries_;
  bool coarsened_ = false;
  StrongEntries strong_;
  Values inversePivots_;
};

}  // namespace

RCP<Inverse> monolithicMultigrid(const BlockMatrixPtr& k, const MonolithicOptions& options) {
  return make<Hierarchy>(k, std::make_shared<MonolithicLevel>(options, 0, static_cast<double>(k->globalEntryCount())), static_cast<int>(tune("SW", 1)));
}

}  // namespace Pommel
