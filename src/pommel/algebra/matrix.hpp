#pragma once

#include <optional>

#include "pommel/algebra/halo.hpp"
#include "pommel/algebra/operator.hpp"
#include "pommel/algebra/repetition.hpp"
#include "pommel/algebra/stencils.hpp"

namespace Pommel {

/// An immutable distributed sparse matrix. Its column indices are the extended indices of its halo.
class Matrix : public Operator {
 public:
  /// Collective. `ghosts` are sorted; those that no entry uses are dropped.
  Matrix(const Layout& rows, const Layout& columns, Rows entries, const GlobalIds& ghosts = {});
  /// New values on the pattern of `pattern`.
  Matrix(const Matrix& pattern, const HostArray<double>& values);

  const Rows& entries() const { return entries_; }
  const Halo& halo() const { return *halo_; }
  const std::shared_ptr<const Halo>& sharedHalo() const { return halo_; }
  GlobalOrdinal globalEntryCount() const { return globalEntryCount_; }

  /// Calls `visit(row, column, value)` for each entry in a ghost column.
  template <class Visitor>
  void forEachGhostEntry(const Visitor& visit) const {
    for (int i = 0, n = static_cast<int>(readsGhosts_.extent(0)); i < n; ++i) {
      if (readsGhosts_(i) == 0) continue;
      entries_.visit(i, [&](int j, double value) {
        if (j >= columns().size()) visit(i, j, value);
      });
    }
  }

  /// These are computed on first use. The last two are then collective.
  const Values& diagonal() const;
  double frobeniusNorm() const;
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
  void act(const ConstVector& x, const Vector& y) const override { multiplyAdd(1, x, 0, y, y); }

 private:
  GlobalIds keepUsedGhosts(const GlobalIds& ghosts);

  Rows entries_;
  DeviceRows<double> onDevice_;
  std::shared_ptr<const Halo> halo_;
  /// Empty without ghosts; else for each row whether it has a ghost column.
  HostArray<char> readsGhosts_;
  GlobalOrdinal globalEntryCount_;
  mutable std::optional<Values> diagonal_;
  mutable std::optional<double> norm_;
  mutable std::optional<Repetition> repetition_;
  mutable int productCount_ = 0;
  mutable ProductPlan plan_;
  mutable Vector lanesIn_;
  mutable Vector lanesOut_;
};

/// Null stands for a zero block.
using MatrixPtr = RCP<const Matrix>;

}  // namespace Pommel
