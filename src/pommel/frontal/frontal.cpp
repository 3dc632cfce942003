#include "pommel/frontal/frontal.hpp"

#include <cmath>

#include "pommel/base/memory_limits.hpp"
#include "pommel/base/work.hpp"
#include "pommel/direct/root_vector.hpp"
#include "pommel/frontal/front_factors.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/sites.hpp"
#include "pommel/structure/pivot_scaling.hpp"
#include "pommel/structure/shape.hpp"

namespace Pommel {
namespace {

/// In single precision, with the assembly and the fresh memory that come with it.
constexpr double workPerFlop = 0.025;
/// From here on, what single precision saves pays for the one or two steps that it adds. A mesh in the plane
/// gets there at about 25,000 unknowns.
constexpr double flopsPerEntryForSingle = 80;

void alternateSigns(const BlockMatrix& k, Values& rows) {
  const std::vector<double> signs = alternatingSigns(k);
  for (int f = 1; f < k.fieldCount(); ++f) {
    for (int i = k.offset(f); i < k.offset(f + 1); ++i) rows[i] *= signs[f];
  }
}

/// |yᵀA·x − xᵀA·y| over the size of its terms, for random vectors.
double asymmetryOf(const Matrix& a) {
  const Vector x = randomVector(a.rows(), 1);
  const Vector y = randomVector(a.rows(), 2);
  const Vector image = makeVector(a.rows());
  a.act(x, image);
  const double forward = dot(a.comm(), y, image);
  a.act(y, image);
  return std::abs(forward - dot(a.comm(), x, image)) / norm(a.comm(), image);
}

/// The values of all ranks, on rank 0.
Values onRoot(RootVector& vector, const Layout& layout, const Values& own) {
  const double* whole = vector.collect(copyToDevice(own));
  return {whole, whole + (layout.comm()->getRank() == 0 ? layout.globalSize() : 0)};
}

class Frontal : public FrontalInverse {
 public:
  Frontal(const BlockMatrixPtr& k, const FrontalOptions& options)
      : FrontalInverse("", k->rows()), options_(options), vector_(rows(), true) {
    Frontal::refresh(k);
  }

  void refresh(const BlockMatrixPtr& k) override {
    factors_.reset();
    PivotScaling scaling = pivotScaling(*k);
    alternateSigns(*k, scaling.rows);
    const PatternPtr before = pattern_;
    const MatrixPtr a = onKnownPattern(scaledWhole(*k, scaling), pattern_);
    const double asymmetry = asymmetryOf(*a);
    const Rows whole = comm()->getSize() > 1 ? gathered(*a) : a->entries();
    const Values leaders = pattern_ != before ? onRoot(vector_, rows(), leadersOf(*k)) : Values();
    const Values rowScale = onRoot(vector_, rows(), scaling.rows);
    const Values columnScale = onRoot(vector_, rows(), scaling.columns);
    const double mostFlops = std::exchange(options_.mostWork, HUGE_VAL) / workPerFlop;
    if (pattern_ != before)
      collectively(comm(), [&] {
        tree_ = assemblyTree(whole, {leaders.begin(), leaders.end()}, mostFlops, tree_.order);
      });
    if (!options_.single)
      options_.single = onAnyRank(comm(), tree_.flops > flopsPerEntryForSingle * tree_.entries);
    symmetric_ = asymmetry < (isSingle() ? RowSample::negligibleSkewness : RowSample::assemblyRounding);
    collectively(comm(), [&] {
      if (tree_.flops * (symmetric_ ? 1 : 2) * (isSingle() ? 1 : 2) > mostFlops)
        throw Error("the ordering shows that its factors would take too long");
      requireMemory();
      factors_ = factorFronts(whole, tree_, symmetric_, isSingle());
    });
    rowScale_.clear();
    columnScale_.clear();
    for (const int row : tree_.rowAt) {
      rowScale_.push_back(rowScale[row]);
      columnScale_.push_back(columnScale[row]);
    }
    work_.resize(tree_.rowAt.size());
    singular_ = onAnyRank(comm(), factors_->nullPivots() > options_.nullity);
    relabel(text("frontal ", symmetric_ ? "LDLt" : "LU", " in ", isSingle() ? "single" : "double",
                 " precision on ", rows().globalSize(), " rows"));
  }

  void act(const ConstVector& x, const Vector& y) const override {
    noteWork((isSingle() ? 0.6 : 1.1) * tree_.entries +
             static_cast<double>(tree_.borders.size() + 4 * work_.size()));
    double* values = vector_.collect(x);
    for (std::size_t place = 0; place < work_.size(); ++place)
      work_[place] = rowScale_[place] * values[tree_.rowAt[place]];
    factors_->solve(work_.data());
    for (std::size_t place = 0; place < work_.size(); ++place)
      values[tree_.rowAt[place]] = columnScale_[place] * work_[place];
    vector_.distribute(y);
  }

  bool isSingle() const override { return options_.single.value(); }
  bool looksSingular() const override { return singular_; }
  double factoredRows() const override { return static_cast<double>(rows().globalSize()); }

 private:
  static MatrixPtr scaledWhole(const BlockMatrix& k, const PivotScaling& scaling) {
    const MatrixPtr whole = joinBlocks(k.fields(), k.fields(), k.blocks());
    const Values columns = whole->halo().extended(scaling.columns);
    const Rows& entries = whole->entries();
    // The copy is ours alone.
    forEachOnHost(entries.count(), [&](int i) {
      for (int at = entries.starts(i); at < entries.starts(i + 1); ++at)
        entries.values(at) *= scaling.rows[i] * columns[entries.columns(at)];
    });
    return make<Matrix>(*whole, entries.values);
  }

  /// The global row that leads each row's node.
  static Values leadersOf(const BlockMatrix& k) {
    Values leaders;
    for (int f = 0; f < k.fieldCount(); ++f) {
      const Buffer<int>& own = k.field(f).sites()->leader;
      for (int i = 0; i < k.field(f).size(); ++i)
        leaders.push_back(static_cast<double>(k.rows().first() + k.offset(f) + (own[i] < 0 ? i : own[i])));
    }
    return leaders;
  }

  void requireMemory() const {
    const double needed = bytesOfFactors(tree_, symmetric_, isSingle());
    // Asking takes longer than factoring a coarse grid.
    constexpr double trifle = 2e7;
    if (needed < trifle) return;
    const double left = std::min(memoryLeftOnNode(), addressSpaceLeft());
    if (needed <= left) return;
    throw Error(text("the factors of a matrix of ", rows().globalSize(), " rows need ",
                     std::lround(needed / 1e6), " MB of memory on one rank, and ", std::lround(left / 1e6),
                     " MB are free"));
  }

  FrontalOptions options_;
  mutable RootVector vector_;
  PatternPtr pattern_;
  bool symmetric_ = false;
  bool singular_ = false;
  AssemblyTree tree_;
  std::unique_ptr<FrontFactors> factors_;
  /// By place.
  Values rowScale_;
  Values columnScale_;
  mutable Values work_;
};

}  // namespace

RCP<FrontalInverse> frontalInverse(const BlockMatrixPtr& k, const FrontalOptions& options) {
  return make<Frontal>(k, options);
}

}  // namespace Pommel
