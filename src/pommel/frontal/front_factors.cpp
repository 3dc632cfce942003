#include "pommel/frontal/front_factors.hpp"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include <array>
#include <cmath>
#include <numeric>

#include "pommel/base/interruption.hpp"
#include "pommel/frontal/dense_update.hpp"
#include "pommel/kernels/row_kernel.hpp"

namespace Pommel {
namespace {

using Front = AssemblyTree::Front;

/// So many columns are eliminated one by one, and wider panels by products.
constexpr int pivotBlock = 6;

/// The fill decays until single precision underflows, and some processors are then a hundred times slower.
class FlushToZero {
#if defined(__SSE__) && !defined(__CUDACC__)
 public:
  FlushToZero() { _mm_setcsr(before_ | 0x8040); }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;
  ~FlushToZero() { _mm_setcsr(before_); }

 private:
  unsigned before_ = _mm_getcsr();
#endif
};

/// A front's update lies on the stack that its children's do not, so none is ever moved.
std::array<std::size_t, 2> stackSizes(const AssemblyTree& tree) {
  std::array<std::size_t, 2> peaks{};
  std::array<std::vector<std::size_t>, 2> tops{{{0}, {0}}};
  for (const Front& front : tree.fronts) {
    const int side = front.depth % 2;
    if (front.borderSize > 0)
      tops[side].push_back(tops[side].back() + std::size_t{1} * front.borderSize * front.borderSize);
    peaks[side] = std::max(peaks[side], tops[side].back());
    tops[1 - side].resize(tops[1 - side].size() - front.children);
  }
  return peaks;
}

std::size_t largestPanel(const AssemblyTree& tree) {
  std::size_t largest = 0;
  for (const Front& front : tree.fronts) largest = std::max(largest, front.size() * front.pivots);
  return largest;
}

/// Fills in the factors. A front's pivot columns go to `lower`, and its pivot rows, transposed, to `upper`.
template <class Value>
class Elimination {
 public:
  Elimination(const Rows& a, const AssemblyTree& tree, bool symmetric)
      : a_(a), tree_(tree), symmetric_(symmetric), local_(a.count()) {
    const std::array<std::size_t, 2> sizes = stackSizes(tree);
    for (int side = 0; side < 2; ++side) {
      stacks_[side] = allocate<HostArray<Value>>(sizes[side] + 1);
      tops_[side] = stacks_[side].data();
    }
    if (!symmetric) sortEntriesBelow();
  }

  void eliminate(const Front& front, Value* lower, Value* upper) {
    size_ = static_cast<int>(front.size());
    pivots_ = front.pivots;
    lower_ = {lower, size_};
    upper_ = {upper, size_};
    update_ = {tops_[front.depth % 2], front.borderSize};
    assemble(front);
    factorColumns(0, pivots_);
    subtractProduct(front.borderSize, front.borderSize, pivots_, lower_.from(pivots_, 0),
                    upper_.from(pivots_, 0), update_, symmetric_);
    if (front.borderSize == 0) return;
    waiting_.push_back({&front, update_.data});
    tops_[front.depth % 2] += std::size_t{1} * front.borderSize * front.borderSize;
  }

  int nullPivots = 0;

 private:
  /// For each column, its entries in the rows of later places.
  void sortEntriesBelow() {
    const int* place = tree_.placeOf.data();
    belowStarts_.assign(a_.count() + 2, 0);
    for (int i = 0; i < a_.count(); ++i)
      a_.visit(i, [&](int j, double) { belowStarts_[place[j] + 2] += place[j] < place[i] ? 1 : 0; });
    std::partial_sum(belowStarts_.begin(), belowStarts_.end(), belowStarts_.begin());
    below_ = allocate<HostArray<Below>>(belowStarts_.back());
    for (int i = 0; i < a_.count(); ++i) {
      a_.visit(i, [&](int j, double value) {
        if (place[j] < place[i]) below_(belowStarts_[place[j] + 1]++) = {place[i], static_cast<Value>(value)};
      });
    }
  }

  void assemble(const Front& front) {
    std::iota(&local_[front.first], &local_[front.first] + pivots_, 0);
    for (int k = 0; k < front.borderSize; ++k) local_[tree_.borders[front.borderStart + k]] = pivots_ + k;
    std::fill_n(lower_.data, front.size() * pivots_, 0);
    if (!symmetric_) std::fill_n(upper_.data, front.size() * pivots_, 0);
    for (int j = 0; j < front.borderSize; ++j)
      std::fill(&update_(symmetric_ ? j : 0, j), &update_(0, j) + front.borderSize, 0);
    for (int c = 0; c < pivots_; ++c) {
      const int place = front.first + c;
      Value* out = &(symmetric_ ? lower_ : upper_)(0, c);
      a_.visit(tree_.rowAt[place], [&](int j, double value) {
        if (tree_.placeOf[j] >= place) out[local_[tree_.placeOf[j]]] = static_cast<Value>(value);
      });
      if (symmetric_) continue;
      for (int k = belowStarts_[place]; k < belowStarts_[place + 1]; ++k)
        lower_(local_[below_(k).place], c) = below_(k).value;
    }
    for (int child = 0; child < front.children; ++child) {
      addChild(waiting_.back());
      tops_[1 - front.depth % 2] = waiting_.back().values;
      waiting_.pop_back();
    }
  }

  struct Update {
    const Front* front;
    Value* values;
  };
  /// Entries on the diagonal may go to either panel, since a pivot is the sum of both.
  void addChild(const Update& child) {
    const int count = child.front->borderSize;
    targets_.resize(count);
    for (int k = 0; k < count; ++k) targets_[k] = local_[tree_.borders[child.front->borderStart + k]];
    const int* __restrict target = targets_.data();
    const auto inPivots = static_cast<int>(std::lower_bound(target, target + count, pivots_) - target);
    for (int j = 0; j < count; ++j) {
      const Value* __restrict in = child.values + std::ptrdiff_t{j} * count;
      Value* __restrict out =
          j < inPivots ? &lower_(0, target[j]) : &update_(0, target[j] - pivots_) - pivots_;
      const int first = symmetric_ ? j : std::min(j, inPivots);
      for (int i = first; i < count; ++i) out[target[i]] += in[i];
      for (int i = 0; i < first && !symmetric_; ++i) upper_(target[j], target[i]) += in[i];
    }
  }

  void factorColumns(int begin, int end) {
    if (end - begin <= pivotBlock) return factorBlock(begin, end - begin);
    const int middle = begin + (end - begin + pivotBlock) / (2 * pivotBlock) * pivotBlock;
    factorColumns(begin, middle);
    const auto update = [&](DenseView<Value> own, DenseView<Value> other) {
      subtractProduct(size_ - middle, end - middle, middle - begin, own.from(middle, begin),
                      other.from(middle, begin), own.from(middle, middle), true);
    };
    update(lower_, upper_);
    if (!symmetric_) {
      // The diagonal has been updated in the lower panel.
      for (int c = middle; c < end; ++c) lower_(c, c) += upper_(c, c);
      update(upper_, lower_);
      for (int c = middle; c < end; ++c) upper_(c, c) = 0;
    }
    factorColumns(middle, end);
  }

  /// Leaves the inverse of each pivot on the diagonal of the lower panel, and L below it.
  void factorBlock(int first, int count) {
    for (int c = first; c < first + count; ++c) {
      Value* __restrict column = &lower_(0, c);
      Value* __restrict row = &upper_(0, c);
      if (symmetric_) std::copy(column + c + 1, column + size_, row + c + 1);
      Value below = 0;
      Value beside = 0;
      POMMEL_SIMD(reduction(max : below, beside))
      for (int i = c + 1; i < size_; ++i) {
        below = std::max(below, std::abs(column[i]));
        beside = std::max(beside, std::abs(row[i]));
      }
      const Value pivot = column[c] + (symmetric_ ? 0 : row[c]);
      // Beside a pivot that only came too early, both its row and its column have entries of ordinary size.
      nullPivots += std::max(std::abs(pivot), std::min(below, beside)) < suspectPivot ? 1 : 0;
      const Value least = std::max(smallestShare * std::min<Value>(below * beside, 1), smallestPivot);
      const Value inverse = column[c] = 1 / std::copysign(std::max(std::abs(pivot), least), pivot);
      for (int i = c + 1; i < size_; ++i) column[i] *= inverse;
      for (int j = c + 1; j < first + count; ++j) {
        Value* __restrict nextColumn = &lower_(0, j);
        for (int i = j; i < size_; ++i) nextColumn[i] -= row[j] * column[i];
        Value* __restrict nextRow = &upper_(0, j);
        for (int i = symmetric_ ? size_ : j + 1; i < size_; ++i) nextRow[i] -= column[j] * row[i];
      }
    }
  }

  static constexpr bool single = std::is_same_v<Value, float>;
  /// Raising a pivot is an error of its own, and a small one magnifies rounding, so the best floor is near
  /// the root of the rounding.
  static constexpr Value smallestShare = single ? 3e-4 : 1e-8;
  /// With nothing beside it, a pivot need only stay clear of rounding.
  static constexpr Value smallestPivot = single ? 1e-6 : 1e-13;
  /// Rounding may leave a null pivot as large as this.
  static constexpr Value suspectPivot = single ? 1e-3 : 1e-8;

  struct Below {
    int place;
    Value value;
  };
  const Rows& a_;
  const AssemblyTree& tree_;
  bool symmetric_;
  Buffer<int> belowStarts_;
  HostArray<Below> below_;
  std::array<HostArray<Value>, 2> stacks_;
  std::array<Value*, 2> tops_{};
  std::vector<Update> waiting_;
  /// The row of the present front that each place has.
  Buffer<int> local_;
  std::vector<int> targets_;
  int size_ = 0;
  int pivots_ = 0;
  DenseView<Value> lower_{};
  DenseView<Value> upper_{};
  DenseView<Value> update_{};
};

template <class Value>
class Factors : public FrontFactors {
 public:
  Factors(const Rows& a, const AssemblyTree& tree, bool symmetric)
      : tree_(tree),
        symmetric_(symmetric),
        lower_(allocate<HostArray<Value>>(static_cast<std::size_t>(tree.entries) + stride)),
        upper_(allocate<HostArray<Value>>(symmetric ? largestPanel(tree) + 1 : lower_.extent(0))) {
    [[maybe_unused]] const FlushToZero flush;
    Elimination<Value> elimination(a, tree, symmetric);
    std::size_t offset = 0;
    for (const Front& front : tree.fronts) {
      stopIfInterrupted();
      elimination.eliminate(front, lower_.data() + offset, upper_.data() + (symmetric ? 0 : offset));
      // So that the way back reads the upper panels alone.
      for (std::size_t c = 0; c < (symmetric ? 0U : front.pivots); ++c)
        upper_(offset + c * (front.size() + 1)) = lower_(offset + c * (front.size() + 1));
      offset += front.size() * front.pivots;
      work_.resize(std::max(work_.size(), front.size() + stride));
    }
    std::fill_n(lower_.data() + offset, stride, 0);
    if (!symmetric) std::fill_n(upper_.data() + offset, stride, 0);
    nullPivots_ = elimination.nullPivots;
    if (symmetric) upper_ = lower_;
  }

  /// The upper panel holds D·U, so D⁻¹ comes on the way back. For a symmetric matrix it comes between the two
  /// ways.
  void solve(double* x) const override {
    double* w = work_.data();
    std::size_t offset = 0;
    for (const Front& front : tree_.fronts) {
      const auto size = static_cast<int>(front.size());
      const DenseView<const Value> panel{lower_.data() + offset, size};
      std::copy_n(x + front.first, front.pivots, w);
      std::fill(w + front.pivots, w + size, 0);
      for (int first = 0; first < front.pivots; first += groupSize)
        subtractColumns(panel, first, std::min(first + groupSize, front.pivots), size, w);
      for (int c = 0; c < front.pivots; ++c) x[front.first + c] = symmetric_ ? w[c] * panel(c, c) : w[c];
      const int* border = tree_.borders.data() + front.borderStart;
      for (int k = 0; k < front.borderSize; ++k) x[border[k]] += w[front.pivots + k];
      offset += front.size() * front.pivots;
    }
    for (auto front = tree_.fronts.rbegin(); front != tree_.fronts.rend(); ++front) {
      offset -= front->size() * front->pivots;
      const auto size = static_cast<int>(front->size());
      const DenseView<const Value> panel{upper_.data() + offset, size};
      std::copy_n(x + front->first, front->pivots, w);
      const int* border = tree_.borders.data() + front->borderStart;
      for (int k = 0; k < front->borderSize; ++k) w[front->pivots + k] = x[border[k]];
      std::fill_n(w + size, stride, 0);
      for (int first = (front->pivots - 1) / groupSize * groupSize; first >= 0; first -= groupSize) {
        const int end = std::min(first + groupSize, front->pivots);
        subtractRows(panel, first, end, size, w);
        for (int c = end - 1; c >= first; --c) {
          for (int i = c + 1; i < end; ++i) w[c] -= panel(i, c) * w[i];
          if (!symmetric_) w[c] *= panel(c, c);
        }
      }
      std::copy_n(w, front->pivots, x + front->first);
    }
  }

  int nullPivots() const override { return nullPivots_; }

 private:
  /// The columns that one pass over w takes. A short group repeats its last one.
  static constexpr int groupSize = 4;
  /// Most columns are short, and a loop for their last few rows would cost more than all before. So the loops
  /// take this many rows at a time, and run into the next column. There w is zero, or never read.
  static constexpr int stride = 8;
  /// The columns of a group interleave in a way that no hardware prefetcher follows.
  static constexpr std::ptrdiff_t lookAhead = 4096 / sizeof(Value);

  /// Fetches a share of the memory that comes after the group, in the direction `Step`.
  template <int Step>
  static void fetchAhead(const Value* group, int size, int row) {
    const Value* next = group + Step * std::max<std::ptrdiff_t>(lookAhead, std::ptrdiff_t{groupSize} * size);
    for (std::size_t at = 0; at < std::size_t{groupSize} * stride; at += 64 / sizeof(Value))
      prefetch(next + std::ptrdiff_t{groupSize} * row + at);
  }

  /// Forward substitution with the columns `first` to `end`.
  static void subtractColumns(DenseView<const Value> panel, int first, int end, int size,
                              double* __restrict w) {
    for (int c = first; c < end; ++c) {
      for (int i = c + 1; i < end; ++i) w[i] -= panel(i, c) * w[c];
    }
    const auto column = [&](int k) { return &panel(0, std::min(first + k, end - 1)); };
    const auto factor = [&](int k) { return first + k < end ? w[first + k] : 0; };
    const Value *a = column(0), *b = column(1), *c = column(2), *d = column(3);
    const double fa = factor(0), fb = factor(1), fc = factor(2), fd = factor(3);
    for (std::ptrdiff_t row = end; row < size; row += stride) {
      fetchAhead<1>(a, size, static_cast<int>(row));
      POMMEL_SIMD()
      for (std::ptrdiff_t i = row; i < row + stride; ++i)
        w[i] -= fa * a[i] + fb * b[i] + fc * c[i] + fd * d[i];
    }
  }

  /// w[first…end] −= panelᵀ·w[end…]
  static void subtractRows(DenseView<const Value> panel, int first, int end, int size, double* w) {
    const auto column = [&](int k) { return &panel(0, std::min(first + k, end - 1)); };
    const Value *a = column(0), *b = column(1), *c = column(2), *d = column(3);
    std::array<std::array<double, stride>, groupSize> sums{};
    for (std::ptrdiff_t row = end; row < size; row += stride) {
      fetchAhead<-1>(a, size, static_cast<int>(row));
      POMMEL_SIMD()
      for (int i = 0; i < stride; ++i) {
        sums[0][i] += a[row + i] * w[row + i];
        sums[1][i] += b[row + i] * w[row + i];
        sums[2][i] += c[row + i] * w[row + i];
        sums[3][i] += d[row + i] * w[row + i];
      }
    }
    for (int k = 0; first + k < end; ++k) {
      const std::array<double, stride>& s = sums[k];
      w[first + k] -= ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
    }
  }

  const AssemblyTree& tree_;
  bool symmetric_;
  HostArray<Value> lower_;
  HostArray<Value> upper_;
  mutable std::vector<double> work_;
  int nullPivots_ = 0;
};

}  // namespace

std::unique_ptr<FrontFactors> factorFronts(const Rows& a, const AssemblyTree& tree, bool symmetric,
                                           bool single) {
  if (single) return std::make_unique<Factors<float>>(a, tree, symmetric);
  return std::make_unique<Factors<double>>(a, tree, symmetric);
}

double bytesOfFactors(const AssemblyTree& tree, bool symmetric, bool single) {
  const std::array<std::size_t, 2> stacks = stackSizes(tree);
  const double upper = symmetric ? static_cast<double>(largestPanel(tree)) : tree.entries;
  return (single ? 4 : 8) * (tree.entries + upper + static_cast<double>(stacks[0] + stacks[1]));
}

}  // namespace Pommel
