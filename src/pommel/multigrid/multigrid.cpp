// The choice of a hierarchy for a matrix, by what its unknowns are.
#include "pommel/multigrid/multigrid.hpp"

#include "pommel/multigrid/nodal_multigrid.hpp"
#include "pommel/multigrid/scalar_levels.hpp"
#include "pommel/unknowns/site_finder.hpp"

namespace Pommel {
namespace {

Buffer<int> componentsOf(const Sites& sites) { return sites.slotCount() > 1 ? sites.slots() : Buffer<int>(); }

/// A hierarchy that follows its matrix for as long as the unknowns stay what they were.
class Multigrid : public Inverse {
 public:
  using Build = std::function<RCP<Inverse>(const MatrixPtr&)>;

  /// `build` is for a matrix whose components do not repeat.
  Multigrid(const BlockMatrixPtr& a, const MultigridOptions& options, Build build)
      : Inverse("multigrid", a->rows()), options_(options), build_(std::move(build)) {
    Multigrid::refresh(a);
  }

  void refresh(const BlockMatrixPtr& blocks) override {
    const MatrixPtr whole = joinBlocks(*blocks);
    const Repetition& found = whole->repetition();
    const bool repeats = !found.scalar.is_null();
    const bool alike = onEveryRank(
        comm(), !cycle_.is_null() && whole->rows().sites() == sites_ && found.strides == strides_);
    sites_ = whole->rows().sites();
    strides_ = found.strides;
    if (alike) {
      cycle_->refresh(singleBlock(repeats ? found.scalar : whole));
    } else {
      cycle_.reset();
      cycle_ = repeats ? RCP<Inverse>(aggregationHierarchy(found.scalar, options_, {}, strides_.lanes()))
                       : build_(whole);
      lanes_ =
          allocate<Vector>(repeats ? std::size_t{1} * found.scalar->rows().size() * strides_.lanes() : 0);
    }
    loneInverse_ = copyToDevice(reciprocals(copyToHost(found.loneDiagonal)));
    relabel(text(cycle_->description(), repeats ? text(", shared by ", strides_.count, " components") : ""));
    clearParts();
    for (const auto& [role, part] : cycle_->parts()) addPart(role, part);
  }

  void act(const ConstVector& x, const Vector& y) const override {
    if (strides_.count == 1) return cycle_->act(x, y);
    const int nodes = cycle_->rows().size();
    interleave(strides_, nodes, x.data(), lanes_.data());
    // The scalar smoother is done with b before it writes x.
    cycle_->act(lanes_, lanes_);
    deinterleave(strides_, nodes, lanes_.data(), 0, nullptr, y.data());
    applyLoneRows(strides_, loneInverse_.data(), 1, x.data(), 0, nullptr, y.data());
  }

  bool looksSingular() const override { return cycle_->looksSingular(); }
  double factoredRows() const override { return cycle_->factoredRows(); }

 private:
  MultigridOptions options_;
  Build build_;
  SitesPtr sites_;
  Strides strides_;
  RCP<Inverse> cycle_;
  Vector lanes_;
  Vector loneInverse_;
};

}  // namespace

RCP<Inverse> scalarMultigrid(const BlockMatrixPtr& a, const MultigridOptions& options,
                             Buffer<int> components) {
  if (onAnyRank(a->comm(), !components.empty()))
    return aggregationHierarchy(joinBlocks(*a), options, std::move(components));
  return make<Multigrid>(a, options, [options](const MatrixPtr& whole) {
    return aggregationHierarchy(whole, options, componentsOf(*sitesOf(*whole)));
  });
}

RCP<Inverse> sharedMultigrid(const MatrixPtr& scalar, const MultigridOptions& options) {
  return aggregationHierarchy(scalar, options, {}, Strides{3}.lanes(), true);
}

RCP<Inverse> multigridInverse(const BlockMatrixPtr& a, const MultigridOptions& options,
                              std::vector<Vector> softModes) {
  return make<Multigrid>(
      a, options, [options, modes = std::move(softModes)](const MatrixPtr& whole) -> RCP<Inverse> {
        const SitesPtr sites = sitesOf(*whole);
        std::optional<Nodes> nodes = whole->sample().isMassLike() ? std::nullopt : nodesOf(*whole, *sites);
        if (nodes) return nodalMultigrid(whole, std::move(*nodes), options, modes);
        return aggregationHierarchy(whole, options, componentsOf(*sites));
      });
}

}  // namespace Pommel
