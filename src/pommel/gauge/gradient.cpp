#include "pommel/gauge/gradient.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/row_sample.hpp"

namespace Pommel {
namespace {

/// A node of a tetrahedral mesh has about 14 edges, and its constraint touches about 50.
constexpr int widestPatch = 160;

/// Finds the null vector of A among the unknowns of one constraint.
///
/// A is semidefinite, so a null vector of a principal submatrix is one of A. The submatrix grows by one
/// unknown at a time, the most strongly constrained first, until its LDLᵀ meets a zero pivot. A node's own
/// edges come early in that order, which saves work.
class PatchSearch {
 public:
  explicit PatchSearch(const BlockMatrix& k)
      : constraints_(k.block(1, 0)->entries()),
        leading_(k.block(0, 0)->entries()),
        place_(k.block(1, 0)->halo().extendedSize() + 1, widestPatch) {
    const Halo& halo = k.block(1, 0)->halo();
    // An unknown that no constraint of this rank touches gets the last, unused, index.
    const auto index = [&](GlobalOrdinal id) {
      if (k.field(0).owns(id)) return static_cast<int>(id - k.field(0).first());
      const auto found = std::lower_bound(halo.ghosts().begin(), halo.ghosts().end(), id);
      return found == halo.ghosts().end() || *found != id
                 ? halo.extendedSize()
                 : k.field(0).size() + static_cast<int>(found - halo.ghosts().begin());
    };
    Values largest(k.field(0).size());
    for (int i = 0; i < k.field(0).size(); ++i)
      k.block(0, 1)->entries().visit(
          i, [&](int, double value) { largest[i] = std::max(largest[i], std::abs(value)); });
    inverseLargest_ = halo.extended(reciprocals(std::move(largest)));
    remote_ = ghostRows(halo, fetchGhostRows(halo, *k.block(0, 0)), index);
    for (const GlobalOrdinal id : k.block(0, 0)->halo().ghosts()) ghostIndex_.push_back(index(id));
  }

  /// Ends a row of `writer`, and returns whether it holds the vector. An empty constraint needs none.
  bool writeRow(int constraint, RowWriter& writer) {
    patch_.clear();
    constraints_.visit(constraint, [&](int j, double value) {
      patch_.push_back({j, value * inverseLargest_[j]});
    });
    std::sort(patch_.begin(), patch_.end(),
              [](const Term& x, const Term& y) { return std::abs(x.value) > std::abs(y.value); });
    const bool found = search(patch_, best_);
    if (found && !best_.isClear) improve();
    writer.reserve(static_cast<int>(best_.entries.size()));
    for (const auto& [j, value] : best_.entries) writer.push(j, value);
    writer.endRow();
    return found || patch_.empty();
  }

 private:
  struct Term {
    int index;
    double value;
  };
  struct NullVector {
    std::vector<Term> entries;
    /// High if it has few entries, and those are what the constraint acts on most.
    double score;
    /// Whether it holds all strongly constrained unknowns, and no others.
    bool isClear;
  };

  /// A node of few neighbours may have all its edges in this patch. Its gradient, and the sum of the two, are
  /// then null vectors too, and leaving out an edge of one finds another.
  void improve() {
    NullVector other{};
    for (std::size_t k = 0; k < best_.entries.size(); ++k) {
      std::vector<Term> rest = patch_;
      const auto leaveOut = [&](int index) {
        rest.erase(
            std::find_if(rest.begin(), rest.end(), [&](const Term& term) { return term.index == index; }));
      };
      leaveOut(best_.entries[k].index);
      bool found = search(rest, other);
      if (!found) return;
      for (; found && other.score <= best_.score; found = search(rest, other))
        leaveOut(other.entries.front().index);
      if (!found) continue;
      best_ = other;
      return improve();
    }
  }

  /// The first null vector in the order of `patch`, whose values are the constraint's entries over the
  /// largest that any constraint has for the same unknown.
  bool search(const std::vector<Term>& patch, NullVector& result) {
    const int limit = std::min(static_cast<int>(patch.size()), widestPatch);
    int size = 0;
    int sign = 1;
    for (; size < limit && sign > 0; ++size) sign = border(size, patch[size].index);
    for (int k = 0; k < size; ++k) place_[patch[k].index] = widestPatch;
    result.entries.clear();
    if (sign == 0) substitute(patch, size, result);
    return sign == 0;
  }

  double* factorRow(int k) { return factor_.data() + std::ptrdiff_t{k} * (k + 1) / 2; }

  /// Adds row k to the factors, and returns the sign of its pivot.
  int border(int k, int unknown) {
    const int owned = leading_.count();
    place_[unknown] = k;
    double* row = row_.data();
    std::fill_n(row, k + 1, 0);
    if (unknown < owned) {
      leading_.visit(
          unknown, [&](int j, double value) { row[place_[j < owned ? j : ghostIndex_[j - owned]]] = value; });
    } else {
      remote_.visit(unknown - owned, [&](int j, double value) { row[place_[j]] = value; });
    }
    double* own = factorRow(k);
    double pivot = row[k];
    for (int i = 0; i < k; ++i) {
      const double* earlier = factorRow(i);
      double rest = row[i];
      for (int j = 0; j < i; ++j) rest -= earlier[j] * row[j];
      row[i] = rest;
      own[i] = rest * earlier[i];
      pivot -= own[i] * rest;
    }
    // A sliver's large entries leave their rounding errors in the pivots of its neighbours.
    largestDiagonal_ = std::max(k > 0 ? largestDiagonal_ : 0, row[k]);
    if (std::abs(pivot) <= 1e-10 * row[k] + 1e-14 * largestDiagonal_) return 0;
    own[k] = 1 / pivot;
    return pivot > 0 ? 1 : -1;
  }

  void substitute(const std::vector<Term>& patch, int size, NullVector& result) {
    double* x = row_.data();
    std::fill_n(x, size, 0);
    x[size - 1] = 1;
    double largest = 0;
    double constrained = 0;
    for (int k = size - 1; k >= 0; --k) {
      const double* row = factorRow(k);
      for (int j = 0; j < k; ++j) x[j] -= row[j] * x[k];
      largest = std::max(largest, std::abs(x[k]));
      constrained += patch[k].value / inverseLargest_[patch[k].index] * x[k];
    }
    constexpr double strong = 0.5;
    result.score = 0;
    result.isClear = size == static_cast<int>(patch.size()) || std::abs(patch[size].value) <= strong;
    for (int k = size - 1; k >= 0; --k) {
      const double value = x[k] / std::copysign(largest, -constrained);
      const bool used = std::abs(value) > 1e-6;
      const double share = value < 0 ? patch[k].value : -patch[k].value;
      result.isClear &= used && share > strong;
      if (!used) continue;
      result.score += share - strong;
      // With the usual basis the entries are ±1, and rounding them makes A·G vanish exactly.
      result.entries.push_back({patch[k].index, std::abs(value) > 1 - 1e-6 ? std::round(value) : value});
    }
  }

  const Rows& constraints_;
  const Rows& leading_;
  Rows remote_;
  Values inverseLargest_;
  std::vector<int> ghostIndex_;
  /// Each unknown's place in the patch; `widestPatch` for those outside.
  Buffer<int> place_;
  std::vector<Term> patch_;
  NullVector best_{};
  double largestDiagonal_ = 0;
  /// The lower triangle by rows, with the inverse pivots on the diagonal.
  std::vector<double> factor_ = std::vector<double>(widestPatch * (widestPatch + 1) / 2);
  std::vector<double> row_ = std::vector<double>(widestPatch + 1);
};

bool isCoupledPair(const BlockMatrix& k) {
  return k.fieldCount() == 2 && !k.block(0, 0).is_null() && !k.block(0, 1).is_null() &&
         !k.block(1, 0).is_null();
}

}  // namespace

bool hasLocalNullVectors(const BlockMatrix& k) {
  if (!isCoupledPair(k) || !mayHaveLargeNullSpace(sampleRows(*k.block(0, 0)))) return false;
  PatchSearch search(k);
  const int n = k.field(1).size();
  RowWriter unused(n, 0);
  bool found = true;
  for (int i = 0; i < n && found; i += 1 + n / 61) found = search.writeRow(i, unused);
  return onEveryRank(k.comm(), found);
}

MatrixPtr localNullVectors(const BlockMatrix& k) {
  if (!isCoupledPair(k)) throw Error("gauging needs a leading block, and constraints that are coupled to it");
  PatchSearch search(k);
  const int n = k.field(1).size();
  RowWriter writer(n, k.block(1, 0)->entries().entryCount());
  bool found = true;
  for (int i = 0; i < n && found; ++i) found = search.writeRow(i, writer);
  if (!onEveryRank(k.comm(), found)) {
    throw Error("gauging needs a null vector of the leading block among the unknowns of each constraint");
  }
  return make<Matrix>(k.field(1), k.field(0), writer.finish(), k.block(1, 0)->halo().ghosts());
}

bool annihilates(const Matrix& a, const Matrix& gradient) {
  const Vector field = makeVector(a.rows());
  const Vector image = makeVector(a.rows());
  gradient.act(randomVector(gradient.columns(), 15), field);
  a.act(field, image);
  const double left = norm(a.comm(), image);
  multiplyEntries(field, copyToDevice(a.diagonal()), field);
  return left <= 1e-8 * norm(a.comm(), field);
}

}  // namespace Pommel
