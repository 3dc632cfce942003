#include "pommel/io/assembly.hpp"

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <algorithm>
#include <unordered_map>
#include <utility>

#include "pommel/base/compat.hpp"
#include "pommel/base/error.hpp"
#include "pommel/io/memory_budget.hpp"
#include "pommel/parallel/communicator.hpp"

namespace Pommel::IO {
namespace {

using LocalMatrix = CrsMatrix::local_matrix_device_type;
using Offsets = LocalMatrix::row_map_type::non_const_type;
using Columns = LocalMatrix::index_type::non_const_type;
using Values = LocalMatrix::values_type::non_const_type;

constexpr LocalOrdinal notOwned = -1;

/// Local indices of the ids that a rank owns. A row's columns mostly lie in the same run of consecutive ids
/// as the one before, which spares the hash look-up of Tpetra::Map.
class OwnedIndex {
 public:
  explicit OwnedIndex(const std::vector<GlobalOrdinal>& ids) {
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (runs_.empty() || runs_.back().end != ids[i]) {
        runs_.push_back({ids[i], ids[i], static_cast<LocalOrdinal>(i)});
      }
      ++runs_.back().end;
    }
    std::sort(runs_.begin(), runs_.end(), [](const Run& a, const Run& b) { return a.begin < b.begin; });
  }

  LocalOrdinal find(GlobalOrdinal id) {
    if (id < last_.begin || id >= last_.end) {
      const auto run =
          std::partition_point(runs_.begin(), runs_.end(), [id](const Run& r) { return r.end <= id; });
      if (run == runs_.end() || id < run->begin) return notOwned;
      last_ = *run;
    }
    return last_.firstLocal + static_cast<LocalOrdinal>(id - last_.begin);
  }

 private:
  struct Run {
    GlobalOrdinal begin;
    GlobalOrdinal end;
    LocalOrdinal firstLocal;
  };
  std::vector<Run> runs_;
  Run last_{0, 0, 0};
};

using GhostIndex = std::unordered_map<GlobalOrdinal, LocalOrdinal>;

RCP<const Map> listedMap(const std::vector<GlobalOrdinal>& ids, GlobalOrdinal base, const Comm& comm) {
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                              Teuchos::ArrayView<const GlobalOrdinal>(ids), base, comm));
}

/// The owned ids, then the ghosts by owner, as Tpetra itself orders a column map. Numbers the ghosts.
RCP<const Map> columnMap(const RCP<const Map>& domain, GhostIndex& ghosts) {
  const Comm comm = domain->getComm();
  if (!onAnyRank(comm, !ghosts.empty())) return domain;
  std::vector<GlobalOrdinal> wanted;
  wanted.reserve(ghosts.size());
  for (const auto& ghost : ghosts) wanted.push_back(ghost.first);
  std::vector<int> owners(wanted.size());
  const auto status = domain->getRemoteIndexList(wanted, owners);
  throwIfAny(comm, status == Tpetra::AllIDsPresent ? "" : "a matrix has a column outside its domain");

  std::vector<std::pair<int, GlobalOrdinal>> byOwner(wanted.size());
  for (std::size_t i = 0; i < wanted.size(); ++i) byOwner[i] = {owners[i], wanted[i]};
  std::sort(byOwner.begin(), byOwner.end());
  std::vector<GlobalOrdinal> ids = ownedIds(*domain);
  for (const auto& ghost : byOwner) {
    ghosts[ghost.second] = static_cast<LocalOrdinal>(ids.size());
    ids.push_back(ghost.second);
  }
  return listedMap(ids, domain->getIndexBase(), comm);
}

template <class View>
View uninitialised(const char* label, std::size_t size) {
  return View(Kokkos::view_alloc(std::string(label), Kokkos::WithoutInitializing), size);
}

}  // namespace

RCP<const Map> makeMap(const std::vector<GlobalOrdinal>& ids, const Comm& comm) {
  if (comm->getSize() == 1 && std::is_sorted(ids.begin(), ids.end())) {
    return Teuchos::rcp(new Map(ids.size(), ids.size(), 0, comm));
  }
  return listedMap(ids, 0, comm);
}

RCP<CrsMatrix> makeMatrix(const RCP<const Map>& rows, const RCP<const Map>& domain, const RowSource& source) {
  const auto rowCount = static_cast<LocalOrdinal>(compat::localSize(*rows));
  OwnedIndex owned(ownedIds(*domain));
  GhostIndex ghosts;
  std::vector<Entry> entries;
  const Offsets offsets("offsets", static_cast<std::size_t>(rowCount) + 1);
  const auto hostOffsets = Kokkos::create_mirror_view(offsets);
  Columns columns;
  Values values;
  collectively(rows->getComm(), [&] {
    for (LocalOrdinal row = 0; row < rowCount; ++row) {
      entries.clear();
      source(row, entries);
      hostOffsets(row + 1) = hostOffsets(row) + entries.size();
      for (const Entry& entry : entries) {
        if (owned.find(entry.column) == notOwned) ghosts.try_emplace(entry.column);
      }
    }
    columns = uninitialised<Columns>("columns", hostOffsets(rowCount));
    values = uninitialised<Values>("values", hostOffsets(rowCount));
  });
  const RCP<const Map> columnIds = columnMap(domain, ghosts);

  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostValues = Kokkos::create_mirror_view(values);
  preferLargePages(hostColumns.data(), hostColumns.size() * sizeof(LocalOrdinal));
  preferLargePages(hostValues.data(), hostValues.size() * sizeof(double));
  const auto byColumn = [](const Entry& a, const Entry& b) { return a.column < b.column; };
  for (LocalOrdinal row = 0; row < rowCount; ++row) {
    entries.clear();
    source(row, entries);
    for (Entry& entry : entries) {
      const LocalOrdinal local = owned.find(entry.column);
      entry.column = local != notOwned ? local : ghosts.at(entry.column);
    }
    if (!std::is_sorted(entries.begin(), entries.end(), byColumn)) {
      std::sort(entries.begin(), entries.end(), byColumn);
    }
    auto position = hostOffsets(row);
    for (const Entry& entry : entries) {
      hostColumns(position) = static_cast<LocalOrdinal>(entry.column);
      hostValues(position++) = entry.value;
    }
  }
  Kokkos::deep_copy(offsets, hostOffsets);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(values, hostValues);
  const LocalMatrix local("matrix", rowCount, static_cast<LocalOrdinal>(compat::localSize(*columnIds)),
                          values.extent(0), values, offsets, columns);
  return Teuchos::rcp(new CrsMatrix(local, rows, columnIds, domain, rows));
}

RCP<MultiVector> makeVectors(const RCP<const Map>& map, std::size_t columns,
                             const std::vector<double>& values) {
  auto vectors = Teuchos::rcp(new MultiVector(map, columns));
  const auto view = vectors->getLocalViewHost(Tpetra::Access::OverwriteAll);
  const std::size_t rows = compat::localSize(*map);
  for (std::size_t j = 0; j < columns; ++j) {
    for (std::size_t i = 0; i < rows; ++i) view(i, j) = values[j * rows + i];
  }
  return vectors;
}

Comm commOf(const Map& map) { return map.getComm(); }

GlobalOrdinal globalSize(const Map& map) { return static_cast<GlobalOrdinal>(map.getGlobalNumElements()); }

std::vector<GlobalOrdinal> ownedIds(const Map& map) {
  std::vector<GlobalOrdinal> ids(compat::localSize(map));
  for (std::size_t i = 0; i < ids.size(); ++i) ids[i] = map.getGlobalElement(static_cast<LocalOrdinal>(i));
  return ids;
}

RCP<const Map> rowMapOf(const CrsMatrix& matrix) { return matrix.getRowMap(); }

RCP<const Map> domainMapOf(const CrsMatrix& matrix) { return matrix.getDomainMap(); }

RowSource rowsOf(const CrsMatrix& matrix) {
  return [&matrix, ids = ownedIds(*matrix.getColMap())](LocalOrdinal row, std::vector<Entry>& entries) {
    CrsMatrix::local_inds_host_view_type columns;
    CrsMatrix::values_host_view_type values;
    matrix.getLocalRowView(row, columns, values);
    for (std::size_t k = 0; k < columns.extent(0); ++k) entries.push_back({ids[columns(k)], values(k)});
  };
}

RCP<const Map> mapOf(const MultiVector& vectors) { return vectors.getMap(); }

std::size_t columnCount(const MultiVector& vectors) { return vectors.getNumVectors(); }

std::vector<double> valuesOf(const MultiVector& vectors) {
  std::vector<double> values;
  values.reserve(vectors.getLocalLength() * vectors.getNumVectors());
  for (std::size_t j = 0; j < vectors.getNumVectors(); ++j) {
    const auto column = vectors.getData(j);
    values.insert(values.end(), column.begin(), column.end());
  }
  return values;
}

}  // namespace Pommel::IO
