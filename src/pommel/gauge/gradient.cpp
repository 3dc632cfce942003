#include "pommel/gauge/gradient.hpp"

#include <atomic>
#include <cmath>

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

/// A node of a tetrahedral mesh has about 14 edges, and its constraint touches about 50.
constexpr int widestPatch = 160;
/// Elimination goes by whole stretches of a column, which are vector instructions. It divides the above.
constexpr int stretch = 8;
/// On a regular mesh one unknown may get no share by symmetry.
constexpr int idleUnknowns = 2;
/// Those of a node inside a mesh of triangles.
constexpr int fewestEdges = 3;
/// A gradient leaves a small pivot, unless the mass term dominates. A mass matrix alone keeps half of each
/// diagonal entry.
constexpr double softPivot = 0.25;

/// Finds the null vector of A among the unknowns of one constraint.
///
/// A is semidefinite, so a null vector of a principal submatrix is one of A. The submatrix grows by one
/// unknown at a time, the most strongly constrained first, until its LDLᵀ meets a zero pivot. A node's own
/// edges come early in that order, which saves work. With a mass term the search ends instead once the
/// submatrix solves for the constraint, so that further unknowns get no share of it.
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

  void lookFor(Gradients kind) { hasMass_ = kind == Gradients::MappedToConstraints; }

  /// Ends a row of `writer`, and returns whether it holds the vector. An empty constraint needs none.
  bool writeRow(int constraint, RowWriter& writer) {
    patch_.clear();
    constraints_.visit(constraint, [&](int j, double value) {
      patch_.push_back({j, value * inverseLargest_[j]});
    });
    std::sort(patch_.begin(), patch_.end(),
              [](const Term& x, const Term& y) { return std::abs(x.value) > std::abs(y.value); });
    const bool found = search(patch_, best_);
    if (found && !best_.isClear && !hasMass_) improve();
    writer.reserve(static_cast<int>(best_.entries.size()));
    for (const auto& [j, value] : best_.entries) writer.push(j, value);
    writer.endRow();
    return found || patch_.empty();
  }

  /// Whether the latest vector was more than the solution of a square system, which always has one.
  bool isConfirmed() const { return confirmed_; }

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
    int idle = 0;
    for (; size < limit && (hasMass_ ? sign != 0 && idle < idleUnknowns : sign > 0); ++size) {
      sign = border(size, patch[size].index);
      if (hasMass_) idle = eliminateConstraint(size, patch[size]) ? idle + 1 : 0;
    }
    for (int k = 0; k < size; ++k) place_[patch[k].index] = widestPatch;
    result.entries.clear();
    // Next to a Dirichlet boundary the node's own edges may be all that is left of the patch.
    const bool found =
        hasMass_ ? sign != 0 && size > 0 && (idle == idleUnknowns || size == static_cast<int>(patch.size()))
                 : sign == 0;
    confirmed_ =
        found &&
        (!hasMass_ || (idle == idleUnknowns && size - idle >= fewestEdges && leastPivotShare_ < softPivot));
    if (found) substitute(patch, size - idle, result);
    return found;
  }

  /// One step of the forward substitution with the constraint's entries. Returns whether nothing is left of
  /// this one.
  bool eliminateConstraint(int k, const Term& term) {
    const double* own = factorRow(k);
    double rest = term.value / inverseLargest_[term.index];
    double size = std::abs(rest);
    for (int j = 0; j < k; ++j) {
      rest -= own[j] * eliminated_[j];
      size += std::abs(own[j] * eliminated_[j]);
    }
    eliminated_[k] = rest;
    return k > 0 && std::abs(rest) <= 1e-8 * std::max(size, std::abs(eliminated_[0]));
  }

  double* factorRow(int k) { return factor_.data() + std::ptrdiff_t{k} * (k + 1) / 2; }

  /// Adds row k to the factors, and returns the sign of its pivot.
  int border(int k, int unknown) {
    const int owned = leading_.count();
    place_[unknown] = k;
    double* row = row_.data();
    const int end = (k / stretch + 1) * stretch;
    std::fill_n(row, end, 0);
    if (unknown < owned) {
      leading_.visit(
          unknown, [&](int j, double value) { row[place_[j < owned ? j : ghostIndex_[j - owned]]] = value; });
    } else {
      remote_.visit(unknown - owned, [&](int j, double value) { row[place_[j]] = value; });
    }
    double* own = factorRow(k);
    const double diagonal = row[k];
    double pivot = diagonal;
    for (int i = 0; i < k; ++i) {
      const double rest = row[i];
      double* column = &columns_[std::size_t{1} * i * widestPatch];
      for (int first = i / stretch * stretch; first < end; first += stretch) {
        POMMEL_SIMD()
        for (int j = 0; j < stretch; ++j) row[first + j] -= column[first + j] * rest;
      }
      column[k] = own[i] = rest * factorRow(i)[i];
      pivot -= own[i] * rest;
    }
    // A sliver's large entries leave their rounding errors in the pivots of its neighbours.
    largestDiagonal_ = std::max(k > 0 ? largestDiagonal_ : 0, diagonal);
    leastPivotShare_ = std::min(k > 0 ? leastPivotShare_ : 1, pivot / diagonal);
    if (std::abs(pivot) <= 1e-10 * diagonal + 1e-14 * largestDiagonal_) return 0;
    own[k] = 1 / pivot;
    return pivot > 0 ? 1 : -1;
  }

  void substitute(const std::vector<Term>& patch, int size, NullVector& result) {
    double* x = row_.data();
    std::fill_n(x, size, 0);
    x[size - 1] = 1;
    for (int k = 0; k < size && hasMass_; ++k) x[k] = eliminated_[k] * factorRow(k)[k];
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

  bool hasMass_ = false;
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
  double leastPivotShare_ = 1;
  bool confirmed_ = false;
  std::vector<double> eliminated_ = std::vector<double>(widestPatch);
  /// The lower triangle by rows, with the inverse pivots on the diagonal.
  std::vector<double> factor_ = std::vector<double>(widestPatch * (widestPatch + 1) / 2);
  /// The same by columns, without the diagonal. What earlier patches left below the last row is never used.
  std::vector<double> columns_ = std::vector<double>(std::size_t{widestPatch} * widestPatch);
  std::vector<double> row_ = std::vector<double>(widestPatch + 1);
};

bool isCoupledPair(const BlockMatrix& k) {
  return k.fieldCount() == 2 && !k.block(0, 0).is_null() && !k.block(0, 1).is_null() &&
         !k.block(1, 0).is_null();
}

}  // namespace

Gradients sampleGradients(const BlockMatrix& k) {
  if (!isCoupledPair(k) || !mayHaveLargeNullSpace(k.block(0, 0)->sample())) return Gradients::None;
  const int n = k.field(1).size();
  PatchSearch search(k);
  for (const Gradients kind : {Gradients::MappedToZero, Gradients::MappedToConstraints}) {
    search.lookFor(kind);
    RowWriter unused(n, 0);
    bool found = true;
    int balance = 0;
    for (int i = 0; i < n && found && balance > -8; i += 1 + n / 61) {
      found = search.writeRow(i, unused);
      if (k.block(1, 0)->entries().length(i) > 0) balance += search.isConfirmed() ? 1 : -1;
    }
    if (onEveryRank(k.comm(), found) && (kind == Gradients::MappedToZero || countAll(k.comm(), balance) > 0))
      return kind;
  }
  return Gradients::None;
}

MatrixPtr localGradients(const BlockMatrix& k, Gradients kind) {
  if (!isCoupledPair(k)) throw Error("gauging needs a leading block, and constraints that are coupled to it");
  PatchSearch search(k);
  search.lookFor(kind);
  const int n = k.field(1).size();
  std::atomic<bool> found = true;
  Rows rows = rowsInPieces(n, [&](const Piece& piece) {
    PatchSearch own = search;
    RowWriter writer(piece.size(), k.block(1, 0)->entries().entryCount(piece));
    for (int i = piece.begin; i < piece.end && found; ++i) {
      if (!own.writeRow(i, writer)) found = false;
    }
    return writer.finish();
  });
  if (!onEveryRank(k.comm(), found)) {
    throw Error("gauging needs a null vector of the leading block among the unknowns of each constraint");
  }
  return make<Matrix>(k.field(1), k.field(0), std::move(rows), k.block(1, 0)->halo().ghosts());
}

std::optional<double> massFactor(const BlockMatrix& k, const Matrix& gradient) {
  if (!isCoupledPair(k)) return {};
  const Matrix& a = *k.block(0, 0);
  const Vector potential = randomVector(gradient.columns(), 15);
  const Vector field = makeVector(a.rows());
  const Vector image = makeVector(a.rows());
  gradient.act(potential, field);
  a.act(field, image);
  multiplyEntries(field, copyToDevice(a.diagonal()), field);
  const double tolerance = 1e-8 * norm(a.comm(), field);
  if (norm(a.comm(), image) <= tolerance) return 0;
  k.block(0, 1)->act(potential, field);
  const double factor = dot(a.comm(), field, image) / dot(a.comm(), field, field);
  combine(image, 1, image, -factor, field);
  return norm(a.comm(), image) <= tolerance ? std::optional(factor) : std::nullopt;
}

}  // namespace Pommel
