#pragma once

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// A flag for each local row, field by field.
using RowFlags = std::vector<Buffer<char>>;

/// Rows whose unknown is their right-hand side over their diagonal entry, exactly or nearly so.
///
/// Those values move to the right-hand side, and the iteration finds what is left. All members are
/// collective, and take vectors with one field after the other and the user's signs.
class FixedRows {
 public:
  enum class Kind {
    /// The rows have no other entries, or none that rounding could tell from zero. They are taken out of K,
    /// and stay zero in the iteration.
    Decoupled,
    /// Their other entries are small, but count. K stays whole.
    Coupled
  };

  /// For `Decoupled`, `k` becomes the matrix without the couplings, with a diagonal entry of ordinary size in
  /// these rows. Its values may change in place. `couplings`, if given, have been taken out of it already. A
  /// row whose flag is `unused` gets the value zero.
  FixedRows(Kind kind, const RowFlags& flags, BlockMatrixPtr& k, const BlockMatrixPtr& couplings = {});
  static constexpr char unused = 2;

  Kind kind() const { return kind_; }
  const std::vector<GlobalOrdinal>& counts() const { return counts_; }
  /// The greatest factor by which a diagonal entry exceeded those of its field's other rows.
  double excess() const { return excess_; }

  /// Returns the rows' values, and takes their part out of b. An initial guess x, if given, is made to fit.
  Vector lift(const Vector& b, const Vector& x) const;
  /// Turns the iteration's x into the solution.
  void restore(const ConstVector& values, const Vector& x) const;
  /// x += values on these rows
  void addTo(const Vector& x, const ConstVector& values) const;

 private:
  /// The rows' entries of v, over their diagonal entries.
  Vector divided(const ConstVector& v) const;
  void clear(const Vector& v) const;
  /// x −= D⁻¹·E·x on these rows, for the couplings E
  void relax(const Vector& x) const;

  Kind kind_;
  std::vector<GlobalOrdinal> counts_;
  DeviceArray<int> rows_;
  Vector diagonal_;
  /// The other entries in these rows and columns; null if there are none.
  BlockMatrixPtr couplings_;
  double excess_ = 1;
};

}  // namespace Pommel
