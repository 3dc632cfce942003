#pragma once

#include "pommel/algebra/halo.hpp"
#include "pommel/algebra/operator.hpp"
#include "pommel/algebra/row_kernel.hpp"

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

  /// y = alpha·this·x + beta·z, where z may be y.
  void multiplyAdd(double alpha, const ConstVector& x, double beta, const ConstVector& z,
                   const Vector& y) const;
  /// The same for `Width` interleaved vectors.
  template <int Width>
  void multiplyLanes(double alpha, const double* x, double beta, const double* z, double* y) const {
    multiplyRows<Width>(
        onDevice_, {alpha, x, beta, z, y, columns().size(), halo_->fetch(x, Width), readsGhosts_.data()});
  }
  void act(const ConstVector& x, const Vector& y) const override { multiplyAdd(1, x, 0, y, y); }

 private:
  GlobalIds keepUsedGhosts(const GlobalIds& ghosts);

  Rows entries_;
  DeviceRows<double> onDevice_;
  std::shared_ptr<const Halo> halo_;
  /// Empty without ghosts; else for each row whether it has a ghost column.
  DeviceArray<char> readsGhosts_;
  GlobalOrdinal globalEntryCount_;
};

/// Null stands for a zero block.
using MatrixPtr = RCP<const Matrix>;

}  // namespace Pommel
