#pragma once

#include <optional>

#include "pommel/kernels/stencils.hpp"
#include "pommel/operators/operator.hpp"
#include "pommel/sparse/pattern.hpp"
#include "pommel/sparse/repetition.hpp"
#include "pommel/sparse/row_sample.hpp"

namespace Pommel {

/// An immutable distributed sparse matrix. Its column indices are the extended indices of its halo.
class Matrix : public Operator {
 public:
  /// Collective. `ghosts` are sorted; those that no entry uses are dropped.
  Matrix(const Layout& rows, const Layout& columns, Rows entries, const GlobalIds& ghosts = {});
  Matrix(PatternPtr pattern, const HostArray<double>& values);
  /// New values on the pattern of `model`.
  Matrix(const Matrix& model, const HostArray<double>& values) : Matrix(model.pattern_, values) {}

  const PatternPtr& pattern() const { return pattern_; }
  const Rows& entries() const { return entries_; }
  const Halo& halo() const { return *pattern_->halo(); }
  Count globalEntryCount() const { return pattern_->globalEntryCount(); }

  /// Calls `visit(row, column, value)` for each entry in a ghost column.
  template <class Visitor>
  void forEachGhostEntry(const Visitor& visit) const {
    const HostArray<char>& readsGhosts = pattern_->readsGhosts();
    for (int i = 0, n = static_cast<int>(readsGhosts.extent(0)); i < n; ++i) {
      if (readsGhosts(i) == 0) continue;
      entries_.visit(i, [&](int j, double value) {
        if (j >= columns().size()) visit(i, j, value);
      });
    }
  }

  /// These are computed on first use. All but the first are then collective.
  const Values& diagonal() const;
  double frobeniusNorm() const;
  const RowSample& sample() const;
  /// Once it is known, products use it.
  const Repetition& repetition() const;

  /// y = alpha·this·x + beta·z, where z may be y.
  void multiplyAdd(double alpha, const ConstVector& x, double beta, const ConstVector& z,
                   const Vector& y) const;
  /// The same for 1, 2 or 4 interleaved vectors.
  void multiplyLanes(int lanes, double alpha, const double* x, double beta, const double* z, double* y) const;
  /// The same for each component of a vector field.
  void multiplyComponents(const Strides& strides, double alpha, const double* x, double beta, const double* z,
                          double* y) const;
  /// y[r] += weights[r]·(this·x)[rows[r]], for each listed row
  void addListedRows(const DeviceArray<int>& rows, const double* weights, const ConstVector& x,
                     double* y) const;
  void act(const ConstVector& x, const Vector& y) const override { multiplyAdd(1, x, 0, y, y); }

 private:
  PatternPtr pattern_;
  Rows entries_;
  DeviceRows<double> onDevice_;
  mutable std::optional<Values> diagonal_;
  mutable std::optional<double> norm_;
  mutable std::optional<RowSample> sample_;
  mutable std::optional<Repetition> repetition_;
  mutable int productCount_ = 0;
  mutable ProductPlan plan_;
  mutable Vector lanesIn_;
  mutable Vector lanesOut_;
};

/// Null stands for a zero block.
using MatrixPtr = RCP<const Matrix>;

/// Collective. A on the pattern `known` if that equals its own. Otherwise its own becomes the known one.
MatrixPtr onKnownPattern(const MatrixPtr& a, PatternPtr& known);

}  // namespace Pommel
