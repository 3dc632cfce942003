#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "pommel/base/types.hpp"

/// The passage between plain host arrays and Tpetra objects, so that no other file of the tools has to
/// compile Tpetra's headers.
namespace Pommel::IO {

struct Entry {
  GlobalOrdinal column;
  double value;
};

/// Appends the entries of one local row, each column at most once, in any order.
using RowSource = std::function<void(LocalOrdinal row, std::vector<Entry>& entries)>;

/// Collective. The map in which this rank owns `ids`. Over all ranks they must run from 0 without gaps.
RCP<const Map> makeMap(const std::vector<GlobalOrdinal>& ids, const Comm& comm);

/// Collective. A fill-complete matrix whose range map is `rows`. Each row is asked for twice, in order: to
/// count and to fill. So the arrays have their exact size, and nothing else of their order is held.
RCP<CrsMatrix> makeMatrix(const RCP<const Map>& rows, const RCP<const Map>& domain, const RowSource& source);

/// `values` holds this rank's rows, column after column.
RCP<MultiVector> makeVectors(const RCP<const Map>& map, std::size_t columns,
                             const std::vector<double>& values);

Comm commOf(const Map& map);
GlobalOrdinal globalSize(const Map& map);
/// This rank's global ids, in local order.
std::vector<GlobalOrdinal> ownedIds(const Map& map);

RCP<const Map> rowMapOf(const CrsMatrix& matrix);
RCP<const Map> domainMapOf(const CrsMatrix& matrix);
/// The rows of `matrix`, which must outlive the result.
RowSource rowsOf(const CrsMatrix& matrix);

RCP<const Map> mapOf(const MultiVector& vectors);
std::size_t columnCount(const MultiVector& vectors);
/// This rank's rows, column after column.
std::vector<double> valuesOf(const MultiVector& vectors);

}  // namespace Pommel::IO
