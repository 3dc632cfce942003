#pragma once

#include "pommel/multigrid/cycle.hpp"
#include "pommel/sparse/inverse.hpp"

namespace Pommel {

/// How one level of a hierarchy is smoothed and coarsened. All members are collective.
class Coarsener {
 public:
  virtual ~Coarsener() = default;

  /// The matrix that stands for A on this level.
  virtual BlockMatrixPtr prepared(const BlockMatrixPtr& a) { return a; }
  virtual std::shared_ptr<Smoothing> smoother(const BlockMatrixPtr& a) = 0;

  struct Step {
    /// Without prolongators, the level is only smoothed.
    Transfer transfer{};
    int repeats = 1;
  };
  /// Asked in the first set-up only, after `smoother`.
  virtual Step coarsen(const BlockMatrix& a) = 0;
  /// The next level's matrix, from the blocks of A·P.
  virtual BlockMatrixPtr coarseMatrix(const BlockMatrix& a, const Transfer& transfer,
                                      const Blocks& images) const;

  /// What takes the next level: another coarsener, or else a solver.
  struct Below {
    std::shared_ptr<Coarsener> coarsener{};
    RCP<Inverse> solver{};
  };
  /// Asked in the first set-up only.
  virtual Below below(const BlockMatrixPtr& coarse) = 0;
};

/// A multigrid cycle as a fixed linear operator. `refresh` keeps the transfers, and the patterns of the
/// products.
class Hierarchy : public Inverse {
 public:
  /// Collective. Its vectors hold `lanes` interleaved values for each row of A.
  Hierarchy(const BlockMatrixPtr& a, std::shared_ptr<Coarsener> finest, int sweeps = 1, int lanes = 1);

  void refresh(const BlockMatrixPtr& a) override;
  void act(const ConstVector& x, const Vector& y) const override { cycle_(x, y); }

  /// The rows of each level, as "900 > 80".
  std::string sizes() const;
  /// The solver of the last level; null if that is only smoothed.
  const RCP<Inverse>& bottom() const { return bottom_; }
  bool looksSingular() const override { return !bottom_.is_null() && bottom_->looksSingular(); }
  double factoredRows() const override { return bottom_.is_null() ? 0 : bottom_->factoredRows(); }

 private:
  struct Level {
    std::shared_ptr<Coarsener> coarsener;
    std::optional<Coarsener::Step> step{};
    /// Those of the level's blocks, on which the symbolic phases of the products hang.
    std::vector<PatternPtr> patterns{};
  };
  Action bottomAction() const;

  int sweeps_;
  int lanes_;
  std::vector<Level> levels_;
  RCP<Inverse> bottom_;
  Action cycle_;
};

/// Collective. `factor` of A + diag(shift(A)), also after a refresh.
RCP<Inverse> shiftedFactors(const BlockMatrixPtr& a,
                            std::function<Values(const BlockMatrix&, int field)> shift,
                            const std::function<RCP<Inverse>(const BlockMatrixPtr&)>& factor);

}  // namespace Pommel
