#pragma once

#include <Tpetra_CrsGraph_fwd.hpp>
#include <string>
#include <vector>

#include "pommel/base/types.hpp"
#include "pommel/c/arrays.hpp"

/// From plain arrays to Tpetra's objects. Each function is collective, and throws the same Error on all
/// ranks.
namespace Pommel::Plain {

/// The map on which each rank has the next `rows` rows.
RCP<const Map> consecutiveMap(const Comm& comm, std::int64_t rows);

/// Where a caller's entries lie in a Tpetra matrix, whose rows are sorted and repeat no column.
class Assembly {
 public:
  using Graph = Tpetra::CrsGraph<LocalOrdinal, GlobalOrdinal, Node>;

  /// For indices of 32 or 64 bits.
  template <class Index>
  Assembly(const RCP<const Map>& map, const Csr<Index>& csr);

  /// A new matrix, from an array of this length with the values in the caller's order.
  RCP<const CrsMatrix> matrix(const double* values, std::int64_t length) const;

 private:
  RCP<const Graph> graph_;
  int givenEntries_ = 0;
  int storedEntries_ = 0;
  /// The place of each given entry. Empty if each stays where it is.
  std::vector<int> places_;
};

/// A copy. The vectors must be finite and fit the map, and all ranks must have as many. `name` is for
/// messages.
RCP<MultiVector> multiVectorOf(const RCP<const Map>& map, const Columns<const double>& columns,
                               const std::string& name);
/// Not collective.
void copyColumns(const MultiVector& from, double* to);

}  // namespace Pommel::Plain
