#pragma once

#include <functional>
#include <map>

#include "pommel/base/types.hpp"
#include "support/dense.hpp"

/// Between matrices of which every rank holds a copy and Tpetra's, by the calls that an application makes.
namespace Pommel::Test {

Comm world();
Comm self();
int rank();
int rankCount();
/// The ranks of `world()` with the same colour.
Comm subCommunicator(int colour);

struct Sparse {
  Sparse() = default;
  Sparse(int rowCount, int columnCount) : rows(rowCount), columns(columnCount) {}
  Sparse(const Dense& a);  // NOLINT(google-explicit-constructor): a change of storage only
  /// From a matrix on one rank, with ids from 0.
  explicit Sparse(const CrsMatrix& a);

  int size() const { return static_cast<int>(rows.size()); }
  Dense dense() const;
  Dense times(const Dense& x) const;
  /// Each entry becomes `change(row, column, value)`.
  Sparse changed(const std::function<double(int, int, double)>& change) const;
  /// Unknown i moves to `position[i]`.
  Sparse permuted(const std::vector<int>& position) const;

  std::vector<std::map<int, double>> rows;
  int columns = 0;
};

/// Who owns each index, and under which global id.
struct Distribution {
  using Owner = std::function<int(int)>;
  using Numbering = std::function<GlobalOrdinal(int)>;

  /// Even, contiguous shares.
  explicit Distribution(int size, const Comm& comm = world());
  Distribution(int size, const Owner& owner, const Numbering& id = {}, const Comm& comm = world());
  /// A map whose ids are the indices.
  explicit Distribution(const RCP<const Map>& existing);

  int size() const { return static_cast<int>(ids.size()); }
  RCP<MultiVector> scatter(const Dense& x) const;
  Dense gather(const MultiVector& x) const;
  /// This rank's rows, column after column, and the way back.
  std::vector<double> ownRows(const Dense& x) const;
  Dense allRows(const std::vector<double>& values, int columns) const;

  std::vector<GlobalOrdinal> ids;
  std::vector<int> own;
  RCP<const Map> map;
};

RCP<CrsMatrix> distribute(const Sparse& a, const Distribution& rows, const Distribution& columns);
inline RCP<CrsMatrix> distribute(const Sparse& a, const Distribution& both) {
  return distribute(a, both, both);
}
/// Every rank holds every row, with its share of the values, as finite element assembly may leave them.
RCP<CrsMatrix> distributeOverlapping(const Sparse& a, const Distribution& both);

void scaleInPlace(CrsMatrix& a, double factor);
void resumeFill(CrsMatrix& a);

/// alpha·a·x + beta·y
Dense applied(const TpetraOperator& a, const Distribution& both, const Dense& x, double alpha = 1,
              double beta = 0, const Dense& y = {});

}  // namespace Pommel::Test
