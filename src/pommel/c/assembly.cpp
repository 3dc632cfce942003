#include "pommel/c/assembly.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "pommel/base/compat.hpp"
#include "pommel/base/error.hpp"
#include "pommel/c/unfilled_view.hpp"
#include "pommel/parallel/communicator.hpp"

namespace Pommel::Plain {
namespace {

using LocalGraph = Assembly::Graph::local_graph_device_type;
using StoredStarts = LocalGraph::row_map_type::non_const_type;
using StoredColumns = LocalGraph::entries_type::non_const_type;
using StoredValues = CrsMatrix::local_matrix_device_type::values_type;

std::string rankPrefix(const Comm& comm) {
  return comm->getSize() > 1 ? text("on rank ", comm->getRank(), ", ") : "";
}

/// Runs checks that do not communicate. A failure names its rank.
void checkOnEachRank(const Comm& comm, const std::function<void()>& checks) {
  collectively(comm, [&] {
    try {
      checks();
    } catch (const Error& error) {
      throw Error(rankPrefix(comm) + error.what());
    }
  });
}

/// Returns the number of entries.
template <class Index>
int checkedRowStarts(const Csr<Index>& csr, std::int64_t rows) {
  if (csr.rows != rows) throw Error(text("the matrix has ", csr.rows, " rows, but the solver has ", rows));
  if (rows == 0) return 0;
  if (csr.starts == nullptr) throw Error("the row starts are null");
  if (csr.starts[0] != csr.base)
    throw Error(text("the first row must start at ", csr.base, ", not ", csr.starts[0]));
  const Index* drop = std::is_sorted_until(csr.starts, csr.starts + rows + 1);
  if (drop <= csr.starts + rows)
    throw Error(
        text("the row starts decrease: row ", drop - csr.starts - 1 + csr.base, " ends before it starts"));
  const std::int64_t entries = csr.starts[rows] - csr.base;
  if (entries > csr.length)
    throw Error(text("the rows have ", entries, " entries, but the columns or values only ", csr.length));
  if (entries > std::numeric_limits<int>::max())
    throw Error("the rows have over 2^31 - 1 entries: use more ranks");
  if (entries > 0 && csr.columns == nullptr) throw Error("the columns are null");
  return static_cast<int>(entries);
}

/// Numbers the columns as Tpetra does: this rank's own first, then the ghosts in ascending order.
class ColumnNumbers {
 public:
  explicit ColumnNumbers(const Map& map)
      : owned_(static_cast<int>(compat::localSize(map))),
        first_(owned_ > 0 ? map.getMinGlobalIndex() : 0),
        size_(static_cast<std::int64_t>(map.getGlobalNumElements())) {}

  /// Throws Error for a column outside the matrix.
  template <class Index>
  void number(const Csr<Index>& csr, int entries, int* numbers) {
    const Index* columns = csr.columns;
    const auto offset = static_cast<std::uint64_t>(first_ + csr.base);
    const auto owned = static_cast<std::uint64_t>(owned_);
    int foreign = 0;
    for (int k = 0; k < entries; ++k) {
      const std::uint64_t own = static_cast<std::uint64_t>(columns[k]) - offset;
      foreign += own >= owned;
      numbers[k] = own < owned ? static_cast<int>(own) : -1;
    }
    if (foreign == 0) return;
    for (int k = 0; k < entries; ++k) {
      if (numbers[k] >= 0) continue;
      if (columns[k] < csr.base || columns[k] >= size_ + csr.base)
        throw Error(
            text("the column ", columns[k], " is not among ", csr.base, " to ", size_ - 1 + csr.base));
      ghosts_.push_back(static_cast<GlobalOrdinal>(columns[k] - csr.base));
    }
    std::sort(ghosts_.begin(), ghosts_.end());
    ghosts_.erase(std::unique(ghosts_.begin(), ghosts_.end()), ghosts_.end());
    for (int k = 0; k < entries; ++k) {
      if (numbers[k] >= 0) continue;
      const auto ghost = std::lower_bound(ghosts_.begin(), ghosts_.end(), columns[k] - csr.base);
      numbers[k] = owned_ + static_cast<int>(ghost - ghosts_.begin());
    }
  }

  RCP<const Map> columnMap(const RCP<const Map>& rowMap) const {
    if (!onAnyRank(rowMap->getComm(), !ghosts_.empty())) return rowMap;
    std::vector<GlobalOrdinal> ids(owned_);
    std::iota(ids.begin(), ids.end(), static_cast<GlobalOrdinal>(first_));
    ids.insert(ids.end(), ghosts_.begin(), ghosts_.end());
    return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                                Teuchos::ArrayView<const GlobalOrdinal>(ids), 0, rowMap->getComm()));
  }

 private:
  int owned_;
  std::int64_t first_;
  std::int64_t size_;
  std::vector<GlobalOrdinal> ghosts_;
};

/// Whether the columns fall only where a row starts. Counting is faster than a loop over short rows.
template <class Offset>
bool areRowsAscending(std::int64_t rows, const Offset* starts, const int* columns) {
  const auto entries = static_cast<int>(starts[rows]);
  int falls = 0;
  for (int k = 1; k < entries; ++k) falls += columns[k] <= columns[k - 1];
  for (std::int64_t i = 1; i < rows; ++i) {
    const Offset k = starts[i];
    if (k > 0 && k < starts[i + 1]) falls -= columns[k] <= columns[k - 1];
  }
  return falls == 0;
}

/// Sorts each row in place and merges its repeated columns. Returns the new place of each entry, or nothing
/// if the rows were in order.
template <class Offset>
std::vector<int> sortAndMergeRows(std::int64_t rows, Offset* starts, int* columns) {
  if (areRowsAscending(rows, starts, columns)) return {};
  std::vector<int> places(starts[rows]);
  std::vector<std::pair<int, int>> row;
  int stored = 0;
  for (std::int64_t i = 0; i < rows; ++i) {
    row.clear();
    for (auto k = static_cast<int>(starts[i]); k < static_cast<int>(starts[i + 1]); ++k)
      row.emplace_back(columns[k], k);
    std::sort(row.begin(), row.end());
    starts[i] = stored;
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (k == 0 || row[k].first != row[k - 1].first) columns[stored++] = row[k].first;
      places[row[k].second] = stored - 1;
    }
  }
  starts[rows] = stored;
  return places;
}

bool areAllFinite(const double* values, std::int64_t count) {
  std::int64_t finite = 0;
  for (std::int64_t k = 0; k < count; ++k)
    finite += std::abs(values[k]) <= std::numeric_limits<double>::max();
  return finite == count;
}

void requireFit(const Map& map, const Columns<const double>& columns, const std::string& name) {
  const Comm comm = map.getComm();
  const double most = maxAll(comm, columns.count);
  checkOnEachRank(comm, [&] {
    const auto rows = static_cast<std::int64_t>(compat::localSize(map));
    if (columns.count < 1) throw Error(text(name, " needs at least one column, not ", columns.count));
    if (columns.count != most) throw Error(text(name, " has fewer columns than on another rank"));
    if (columns.rows != rows)
      throw Error(text(name, " has ", columns.rows, " rows, but the matrix has ", rows));
    if (rows > 0 && columns.values == nullptr) throw Error(name + " is null");
    if (!areAllFinite(columns.values, rows * columns.count)) throw Error(name + " holds NaN or inf");
  });
}

}  // namespace

RCP<const Map> consecutiveMap(const Comm& comm, std::int64_t rows) {
  checkOnEachRank(comm, [&] {
    if (rows < 0 || rows > std::numeric_limits<int>::max())
      throw Error(text("the number of rows must be from 0 to 2^31 - 1, not ", rows));
  });
  const Count total = countAll(comm, rows);
  if (total == 0) throw Error("no rank has any rows");
  if (total > std::numeric_limits<GlobalOrdinal>::max())
    throw Error(text(total, " rows are too many for the global ids of this Trilinos"));
  return Teuchos::rcp(new Map(total, static_cast<std::size_t>(rows), 0, comm));
}

template <class Index>
Assembly::Assembly(const RCP<const Map>& map, const Csr<Index>& csr) {
  ColumnNumbers numbering(*map);
  StoredStarts starts;
  StoredColumns columns;
  checkOnEachRank(map->getComm(), [&] {
    const auto rows = static_cast<std::int64_t>(compat::localSize(*map));
    givenEntries_ = checkedRowStarts(csr, rows);
    starts = unfilledView<StoredStarts>(rows + 1);
    columns = unfilledView<StoredColumns>(givenEntries_);
    const auto hostStarts = Kokkos::create_mirror_view(starts);
    const auto hostColumns = Kokkos::create_mirror_view(columns);
    hostStarts(0) = 0;
    for (std::int64_t i = 1; i <= rows; ++i) hostStarts(i) = csr.starts[i] - csr.base;
    numbering.number(csr, givenEntries_, hostColumns.data());
    places_ = sortAndMergeRows(rows, hostStarts.data(), hostColumns.data());
    storedEntries_ = static_cast<int>(hostStarts(rows));
    Kokkos::deep_copy(starts, hostStarts);
    Kokkos::deep_copy(columns, hostColumns);
    columns = StoredColumns(columns, std::pair(0, storedEntries_));
  });
  const auto graph = Teuchos::rcp(new Graph(map, numbering.columnMap(map), starts, columns));
  graph->fillComplete(map, map);
  graph_ = graph;
}

template Assembly::Assembly(const RCP<const Map>&, const Csr<std::int32_t>&);
template Assembly::Assembly(const RCP<const Map>&, const Csr<std::int64_t>&);

RCP<const CrsMatrix> Assembly::matrix(const double* values, std::int64_t length) const {
  StoredValues stored;
  checkOnEachRank(graph_->getComm(), [&] {
    if (length < givenEntries_)
      throw Error(text("there are ", length, " values for ", givenEntries_, " entries"));
    if (givenEntries_ > 0 && values == nullptr) throw Error("the values are null");
    stored = unfilledView<StoredValues>(storedEntries_);
    const auto host = Kokkos::create_mirror_view(stored);
    if (places_.empty()) {
      std::copy_n(values, givenEntries_, host.data());
    } else {
      std::fill_n(host.data(), storedEntries_, 0.0);
      for (int k = 0; k < givenEntries_; ++k) host(places_[k]) += values[k];
    }
    if (!areAllFinite(host.data(), storedEntries_)) throw Error("the matrix holds NaN or inf");
    Kokkos::deep_copy(stored, host);
  });
  const auto result = Teuchos::rcp(new CrsMatrix(graph_, stored));
  result->fillComplete(graph_->getDomainMap(), graph_->getRangeMap());
  return result;
}

RCP<MultiVector> multiVectorOf(const RCP<const Map>& map, const Columns<const double>& columns,
                               const std::string& name) {
  requireFit(*map, columns, name);
  using Storage = MultiVector::dual_view_type::t_dev;
  const auto result =
      Teuchos::rcp(columns.count == 1 ? new MultiVector(map, unfilledView<Storage>(columns.rows))
                                      : new MultiVector(map, columns.count, false));
  const auto view = result->getLocalViewHost(Tpetra::Access::OverwriteAll);
  for (int j = 0; j < columns.count && columns.rows > 0; ++j)
    std::copy_n(columns.values + j * columns.rows, columns.rows, &view(0, j));
  return result;
}

void copyColumns(const MultiVector& from, double* to) {
  const auto view = from.getLocalViewHost(Tpetra::Access::ReadOnly);
  const std::size_t rows = from.getLocalLength();
  for (std::size_t j = 0; j < from.getNumVectors() && rows > 0; ++j)
    std::copy_n(&view(0, j), rows, to + j * rows);
}

}  // namespace Pommel::Plain
