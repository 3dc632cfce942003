// LDLᵀ of the rows that cause no fill, with another solver for what remains.
#include "pommel/direct/direct.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

constexpr int mostNeighbours = 3;

/// A symmetric matrix from which rows are eliminated in place. No row ever grows.
class ShrinkingMatrix {
 public:
  explicit ShrinkingMatrix(const Matrix& a)
      : pivots(a.diagonal()),
        starts_(a.entries().starts.data()),
        links_(allocate<HostArray<Link>>(a.entries().entryCount())),
        degrees_(pivots.size()) {
    for (int i = 0; i < a.rows().size(); ++i) {
      a.entries().visit(i, [&](int j, double value) {
        if (j != i) linksOf(i)[degrees_[i]++] = {j, value};
      });
    }
  }

  bool remains(int i) const { return degrees_[i] >= 0; }
  template <class Visitor>
  void visit(int i, const Visitor& visit) const {
    for (int k = 0; k < degrees_[i]; ++k) visit(linksOf(i)[k].column, linksOf(i)[k].value);
  }

  /// Whether the neighbours are few, all on this rank, and each would gain at most the one link that it
  /// loses.
  bool isCheap(int i) const {
    if (!remains(i) || degrees_[i] > mostNeighbours) return false;
    bool cheap = true;
    visit(i, [&](int j, double) {
      // Rounding to zero may have left a link on one side only.
      cheap = cheap && j < static_cast<int>(pivots.size()) && find(j, i) != nullptr;
      if (!cheap || degrees_[i] < mostNeighbours) return;
      int shared = 0;
      visit(i, [&](int other, double) { shared += find(j, other) != nullptr ? 1 : 0; });
      cheap = shared > 0;
    });
    return cheap;
  }

  void eliminate(int i) {
    visit(i, [&](int j, double value) {
      *find(j, i) = linksOf(j)[degrees_[j] - 1];
      --degrees_[j];
      const double factor = value / pivots[i];
      pivots[j] -= factor * value;
      visit(i, [&](int other, double otherValue) {
        if (other == j) return;
        Link* link = find(j, other);
        if (link == nullptr) link = &(linksOf(j)[degrees_[j]++] = {other, 0});
        link->value -= factor * otherValue;
      });
    });
    degrees_[i] = -1;
  }

  Values pivots;

 private:
  struct Link {
    int column;
    double value;
  };
  Link* linksOf(int i) const { return links_.data() + starts_[i]; }
  Link* find(int i, int column) const {
    for (Link *link = linksOf(i), *end = link + degrees_[i]; link < end; ++link) {
      if (link->column == column) return link;
    }
    return nullptr;
  }

  const int* starts_;
  HostArray<Link> links_;
  Buffer<int> degrees_;
};

class Condensation : public Inverse {
 public:
  explicit Condensation(const Layout& layout)
      : Inverse("elimination without fill", layout),
        workOnHost_(allocate<HostArray<double>>(deviceIsHost ? 0 : layout.size())) {}

  void refresh(const BlockMatrixPtr& blocks) override {
    const MatrixPtr a = joinBlocks(*blocks);
    ShrinkingMatrix matrix(*a);
    eliminate(*a, matrix);
    const BlockMatrixPtr rest = singleBlock(remainder(*a, matrix));
    clearParts();
    if (rest->rows().globalSize() == 0) return restInverse_.reset();
    if (!restInverse_.is_null() && restInverse_->rows() == rest->rows()) {
      restInverse_->refresh(rest);
    } else {
      restInverse_ = directInverse(rest, {false});
    }
    addPart("the rest", restInverse_);
    restRhs_ = makeVector(rest->rows());
    restSolution_ = makeVector(rest->rows());
    restOnHost_ = mirror<HostArray<double>>(restRhs_);
  }

  void act(const ConstVector& b, const Vector& y) const override {
    const auto onHost = deviceIsHost ? mirror<HostArray<double>>(y) : workOnHost_;
    copyValues(onHost, b);
    double* x = onHost.data();
    for (int step = 0; step < factor_.count(); ++step) {
      const double own = x[order_[step]];
      factor_.visit(step, [&](int j, double factor) { x[j] -= factor * own; });
    }
    if (!restInverse_.is_null()) solveRest(x);
    for (int step = factor_.count() - 1; step >= 0; --step) {
      double own = x[order_[step]] * inversePivots_[step];
      factor_.visit(step, [&](int j, double factor) { own -= factor * x[j]; });
      x[order_[step]] = own;
    }
    copyValues(y, onHost);
  }

 private:
  /// Goes through the rows in order, and back to earlier ones as soon as they become cheap.
  void eliminate(const Matrix& a, ShrinkingMatrix& matrix) {
    const int n = rows().size();
    RowWriter factor(n, a.entries().entryCount() / 2);
    order_.clear();
    order_.reserve(n);
    inversePivots_.clear();
    inversePivots_.reserve(n);
    bool definite = true;
    std::vector<int> pending;
    for (int next = 0; next < n && definite; ++next) {
      for (pending.push_back(next); !pending.empty();) {
        const int i = pending.back();
        pending.pop_back();
        if (!matrix.isCheap(i)) continue;
        definite &= matrix.pivots[i] > 1e-14 * a.diagonal()[i];
        order_.push_back(i);
        const double inverse = inversePivots_.emplace_back(1 / matrix.pivots[i]);
        factor.reserve(mostNeighbours);
        matrix.visit(i, [&](int j, double value) {
          factor.push(j, inverse * value);
          if (j < next) pending.push_back(j);
        });
        factor.endRow();
        matrix.eliminate(i);
      }
    }
    if (!onEveryRank(comm(), definite))
      throw Error(text("a matrix of ", rows().globalSize(), " rows is singular or not positive definite"));
    factor_ = factor.finish();
  }

  MatrixPtr remainder(const Matrix& a, const ShrinkingMatrix& matrix) {
    const int n = rows().size();
    kept_.clear();
    for (int i = 0; i < n; ++i) {
      if (matrix.remains(i)) kept_.push_back(i);
    }
    const Layout layout(comm(), static_cast<int>(kept_.size()));
    Buffer<GlobalOrdinal> ids(n, -1);
    for (int k = 0; k < layout.size(); ++k) ids[kept_[k]] = layout.first() + k;
    ids = a.halo().extended(std::move(ids));
    GlobalIds remote;
    std::copy_if(ids.begin() + n, ids.end(), std::back_inserter(remote), [](auto id) { return id >= 0; });
    const GhostList ghosts(layout, std::move(remote));
    RowWriter writer(layout.size(), 0);
    for (const int i : kept_) {
      writer.reserve(a.entries().length(i) + 1);
      writer.push(ghosts.index(ids[i]), matrix.pivots[i]);
      matrix.visit(i, [&](int j, double value) {
        if (ids[j] >= 0) writer.push(ghosts.index(ids[j]), value);
      });
      writer.endRow();
    }
    return make<Matrix>(layout, layout, writer.finish(), ghosts.ids());
  }

  void solveRest(double* x) const {
    for (std::size_t k = 0; k < kept_.size(); ++k) restOnHost_(k) = x[kept_[k]];
    copyValues(restRhs_, restOnHost_);
    restInverse_->act(restRhs_, restSolution_);
    copyValues(restOnHost_, restSolution_);
    for (std::size_t k = 0; k < kept_.size(); ++k) x[kept_[k]] = restOnHost_(k);
  }

  /// For each step: its row, its pivot, and its column of L.
  Buffer<int> order_;
  Values inversePivots_;
  Rows factor_;
  Buffer<int> kept_;
  RCP<Inverse> restInverse_;
  Vector restRhs_;
  Vector restSolution_;
  HostArray<double> restOnHost_;
  HostArray<double> workOnHost_;
};

}  // namespace

RCP<Inverse> condensedInverse(const BlockMatrixPtr& a) {
  const auto inverse = make<Condensation>(a->rows());
  inverse->refresh(a);
  return inverse;
}

}  // namespace Pommel
