#pragma once

#include <mpi.h>

#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>
#include <string>
#include <vector>

#include "pommel/gallery/gallery.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/parallel/communicator.hpp"

namespace Pommel::Gallery::Testing {

using Dense = Teuchos::SerialDenseMatrix<int, double>;

inline Comm world() { return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD)); }
inline Comm self() { return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF)); }

inline Options sized(int size, int dimension = 2, const std::string& discretisation = "staggered") {
  Options options;
  options.size = size;
  options.dimension = dimension;
  options.discretisation = discretisation;
  return options;
}

/// Calls visit(row id, column id, value) for this rank's entries.
template <class Visit>
void forEntries(const CrsMatrix& matrix, const Visit& visit) {
  const std::vector<GlobalOrdinal> ids = IO::ownedIds(*IO::rowMapOf(matrix));
  const IO::RowSource rows = IO::rowsOf(matrix);
  std::vector<IO::Entry> entries;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    entries.clear();
    rows(static_cast<LocalOrdinal>(i), entries);
    for (const IO::Entry& entry : entries)
      visit(static_cast<int>(ids[i]), static_cast<int>(entry.column), entry.value);
  }
}

/// The whole matrix, on every rank.
inline Dense dense(const CrsMatrix& matrix) {
  const RCP<const Map> rows = IO::rowMapOf(matrix);
  Dense result(static_cast<int>(IO::globalSize(*rows)),
               static_cast<int>(IO::globalSize(*IO::domainMapOf(matrix))));
  forEntries(matrix, [&](int i, int j, double value) { result(i, j) += value; });
  sumAll(IO::commOf(*rows), result.values(), result.numRows() * result.numCols());
  return result;
}

inline Dense dense(const MultiVector& vectors) {
  const RCP<const Map> map = IO::mapOf(vectors);
  const std::vector<GlobalOrdinal> ids = IO::ownedIds(*map);
  const std::vector<double> values = IO::valuesOf(vectors);
  Dense result(static_cast<int>(IO::globalSize(*map)), static_cast<int>(IO::columnCount(vectors)));
  for (std::size_t k = 0; k < values.size(); ++k) {
    result(static_cast<int>(ids[k % ids.size()]), static_cast<int>(k / ids.size())) = values[k];
  }
  sumAll(IO::commOf(*map), result.values(), result.numRows() * result.numCols());
  return result;
}

}  // namespace Pommel::Gallery::Testing
