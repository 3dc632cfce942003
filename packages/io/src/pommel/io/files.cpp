#include "pommel/io/files.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "pommel/base/error.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/io/exchange.hpp"
#include "pommel/io/output_file.hpp"
#include "pommel/io/parse.hpp"
#include "pommel/io/partition.hpp"
#include "pommel/io/triangle.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

/// On rank 0, the ids of every rank.
PerRank<GlobalOrdinal> gatherIds(const Map& map) {
  std::vector<GlobalOrdinal> ids = ownedIds(map);
  const GlobalOrdinal size = globalSize(map);
  const bool isDense =
      std::all_of(ids.begin(), ids.end(), [size](GlobalOrdinal id) { return id >= 0 && id < size; });
  throwIfAny(commOf(map), isDense ? "" : "files need global ids that run from 0 without gaps");
  return gather(commOf(map), std::move(ids));
}

/// Sends each rank the rows of rank 0's matrix that `ids` lists for it.
SerialMatrix scatterRows(SerialMatrix whole, const PerRank<GlobalOrdinal>& ids, const Comm& comm) {
  if (comm->getSize() == 1 && std::is_sorted(ids[0].begin(), ids[0].end())) return whole;
  PerRank<std::size_t> offsets(ids.size(), {0});
  PerRank<int> columns(ids.size());
  PerRank<double> values(ids.size());
  onRoot(comm, [&] {
    for (std::size_t rank = 0; rank < ids.size(); ++rank) {
      for (const GlobalOrdinal row : ids[rank]) {
        offsets[rank].push_back(offsets[rank].back() + whole.offsets[row + 1] - whole.offsets[row]);
      }
      columns[rank].reserve(offsets[rank].back());
      values[rank].reserve(offsets[rank].back());
      for (const GlobalOrdinal row : ids[rank]) {
        for (std::size_t k = whole.offsets[row]; k < whole.offsets[row + 1]; ++k) {
          columns[rank].push_back(whole.columns[k]);
          values[rank].push_back(whole.values[k]);
        }
      }
    }
  });
  whole = {};
  SerialMatrix mine;
  mine.offsets = scatter(comm, std::move(offsets));
  mine.columns = scatter(comm, std::move(columns));
  mine.values = scatter(comm, std::move(values));
  return mine;
}

RCP<CrsMatrix> spread(SerialMatrix whole, const RCP<const Map>& rows, const RCP<const Map>& domain) {
  const SerialMatrix mine = scatterRows(std::move(whole), gatherIds(*rows), commOf(*rows));
  return makeMatrix(rows, domain, [&mine](LocalOrdinal row, std::vector<Entry>& entries) {
    for (std::size_t k = mine.offsets[row]; k < mine.offsets[row + 1]; ++k) {
      entries.emplace_back() = {mine.columns[k], mine.values[k]};
    }
  });
}

RCP<CrsMatrix> partitionAndSpread(SerialMatrix whole, const Comm& comm) {
  PerRank<GlobalOrdinal> ids;
  onRoot(comm, [&] {
    ids.resize(comm->getSize());
    const std::vector<int> owners = partitionRows(whole, comm->getSize());
    for (int row = 0; row < whole.rowCount; ++row) ids[owners[row]].push_back(row);
  });
  const RCP<const Map> map = makeMap(scatter(comm, std::move(ids)), comm);
  return spread(std::move(whole), map, map);
}

/// This rank's rows of the file.
SerialArray readArray(const std::string& path, const Map& map, Request::Use use,
                      Numbers numbers = Numbers::real) {
  const Comm comm = commOf(map);
  const PerRank<GlobalOrdinal> ids = gatherIds(map);
  PerRank<double> pieces(ids.size());
  SerialArray array;
  onRoot(comm, [&] {
    array = parseArray(path, {use, globalSize(map), {}, numbers});
    if (array.rowCount == 1 && array.columnCount == globalSize(map))
      std::swap(array.rowCount, array.columnCount);
    if (array.rowCount != globalSize(map))
      throw Error(text(path, " has ", array.rowCount, " rows, but ", globalSize(map), " are needed"));
    if (array.columnCount == 0) throw Error(text(path, " has no columns"));
    for (std::size_t rank = 0; rank < ids.size(); ++rank) {
      for (GlobalOrdinal column = 0; column < array.columnCount; ++column) {
        for (const GlobalOrdinal row : ids[rank])
          pieces[rank].push_back(array.values[column * array.rowCount + row]);
      }
    }
  });
  array.columnCount = static_cast<int>(countAll(comm, array.columnCount));
  array.values = scatter(comm, std::move(pieces));
  array.rowCount = static_cast<int>(array.values.size() / array.columnCount);
  return array;
}

SerialMatrix parseSquare(const std::string& path, const Comm& comm) {
  Request request{Request::Use::system};
  request.ranks = comm->getSize();
  SerialMatrix whole = parseMatrix(path, request);
  const int size = std::max(whole.rowCount, whole.columnCount);
  if (size == 0) throw Error(text(path, " has no rows"));
  if (whole.fitTo(size, size)) return whole;
  throw Error(text(path, " is ", whole.rowCount, " x ", whole.columnCount,
                   ", but the matrix of a system must be square"));
}

struct Place {
  std::size_t rank;
  std::size_t local;
};

std::vector<Place> placesById(const PerRank<GlobalOrdinal>& ids, GlobalOrdinal size) {
  std::vector<Place> places(size);
  for (std::size_t rank = 0; rank < ids.size(); ++rank) {
    for (std::size_t local = 0; local < ids[rank].size(); ++local) places[ids[rank][local]] = {rank, local};
  }
  return places;
}

void writeBanner(OutputFile& file, const char* format, const std::string& comment) {
  file.write(text("%%MatrixMarket matrix ", format, " real general\n"));
  if (!comment.empty()) file.write(text("% ", printable(comment), '\n'));
}

/// One line: the 0-based `indices` counted from 1, then the value.
void writeEntry(OutputFile& file, std::initializer_list<GlobalOrdinal> indices, double value) {
  constexpr int longestField = 30;
  std::array<char, 96> line;
  char* end = line.data();
  for (const GlobalOrdinal index : indices) {
    end = std::to_chars(end, end + longestField, index + 1).ptr;
    *end++ = ' ';
  }
  end = std::to_chars(end, end + longestField, value, std::chars_format::general, 17).ptr;
  *end++ = '\n';
  file.write({line.data(), static_cast<std::size_t>(end - line.data())});
}

}  // namespace

void onRoot(const Comm& comm, const std::function<void()>& work) {
  collectively(comm, [&] {
    if (comm->getRank() == 0) work();
  });
}

RCP<CrsMatrix> readSystem(const std::string& path, const Comm& comm) {
  SerialMatrix whole;
  onRoot(comm, [&] { whole = parseSquare(path, comm); });
  return partitionAndSpread(std::move(whole), comm);
}

BlockSystem readCheckedSystem(const std::string& path, const Comm& comm, bool mirror) {
  SerialMatrix whole;
  std::vector<std::string> warnings;
  onRoot(comm, [&] {
    whole = parseSquare(path, comm);
    if (const std::string notice = settleTriangle(whole, path, mirror); !notice.empty())
      warnings.push_back(notice);
    if (!whole.sizeIsStated && whole.offsets[whole.rowCount - 1] == whole.offsets.back())
      warnings.push_back(path + " has no entry in its last row; is the file truncated?");
  });
  return {partitionAndSpread(std::move(whole), comm), {}, warnings};
}

BlockSystem readBlockSystem(const std::vector<BlockFile>& files, const Comm& comm, bool mirror) {
  JoinedBlocks whole;
  onRoot(comm, [&] {
    whole = joinBlocks(files, mirror);
    if (whole.matrix.rowCount == 0) throw Error("the block files have no rows");
  });
  const std::vector<int> sizes = scatter(comm, PerRank<int>(comm->getSize(), whole.blockSizes));
  return {partitionAndSpread(std::move(whole.matrix), comm), {sizes.begin(), sizes.end()}, whole.warnings};
}

RCP<CrsMatrix> readMatrix(const std::string& path, const RCP<const Map>& rows, const RCP<const Map>& domain) {
  SerialMatrix whole;
  onRoot(commOf(*rows), [&] {
    whole = parseMatrix(path, {Request::Use::matrix, globalSize(*rows), globalSize(*domain)});
    if (whole.fitTo(globalSize(*rows), globalSize(*domain))) return;
    throw Error(text(path, " is ", whole.rowCount, " x ", whole.columnCount, ", but ", globalSize(*rows),
                     " x ", globalSize(*domain), " is needed"));
  });
  return spread(std::move(whole), rows, domain);
}

RCP<MultiVector> readVectors(const std::string& path, const RCP<const Map>& map) {
  const SerialArray mine = readArray(path, *map, Request::Use::vectors);
  return makeVectors(map, mine.columnCount, mine.values);
}

RCP<MultiVector> readRightHandSides(const std::string& path, const RCP<const Map>& map) {
  const SerialArray mine = readArray(path, *map, Request::Use::rightHandSide);
  return makeVectors(map, mine.columnCount, mine.values);
}

std::vector<int> readLabels(const std::string& path, const RCP<const Map>& map) {
  const SerialArray mine = readArray(path, *map, Request::Use::vectors, Numbers::whole);
  if (mine.columnCount != 1)
    throw Error(text(path, " has ", mine.columnCount, " columns, but a row has one label"));
  return {mine.values.begin(), mine.values.end()};
}

void writeMatrix(const std::string& path, const CrsMatrix& matrix, const std::string& comment) {
  const RCP<const Map> map = rowMapOf(matrix);
  const Comm comm = commOf(*map);
  std::vector<std::size_t> myOffsets{0};
  std::vector<Entry> myEntries;
  collectively(comm, [&] {
    const RowSource rows = rowsOf(matrix);
    const auto count = static_cast<LocalOrdinal>(ownedIds(*map).size());
    for (LocalOrdinal row = 0; row < count; ++row) {
      rows(row, myEntries);
      std::sort(myEntries.data() + myOffsets.back(), myEntries.data() + myEntries.size(),
                [](const Entry& a, const Entry& b) { return a.column < b.column; });
      myOffsets.push_back(myEntries.size());
    }
  });
  const GlobalOrdinal entryCount = countAll(comm, static_cast<GlobalOrdinal>(myEntries.size()));
  const PerRank<GlobalOrdinal> ids = gatherIds(*map);
  const PerRank<std::size_t> offsets = gather(comm, std::move(myOffsets));
  const PerRank<Entry> entries = gather(comm, std::move(myEntries));
  onRoot(comm, [&] {
    OutputFile file(path);
    writeBanner(file, "coordinate", comment);
    file.write(text(globalSize(*map), ' ', globalSize(*domainMapOf(matrix)), ' ', entryCount, '\n'));
    GlobalOrdinal row = 0;
    for (const auto& [rank, local] : placesById(ids, globalSize(*map))) {
      for (std::size_t k = offsets[rank][local]; k < offsets[rank][local + 1]; ++k) {
        writeEntry(file, {row, entries[rank][k].column}, entries[rank][k].value);
      }
      ++row;
    }
    file.commit();
  });
}

void writeVectors(const std::string& path, const MultiVector& vectors, const std::string& comment) {
  const RCP<const Map> map = mapOf(vectors);
  const PerRank<GlobalOrdinal> ids = gatherIds(*map);
  const PerRank<double> values = gather(commOf(*map), valuesOf(vectors));
  onRoot(commOf(*map), [&] {
    OutputFile file(path);
    writeBanner(file, "array", comment);
    file.write(text(globalSize(*map), ' ', columnCount(vectors), '\n'));
    const std::vector<Place> places = placesById(ids, globalSize(*map));
    for (std::size_t column = 0; column < columnCount(vectors); ++column) {
      for (const auto& [rank, local] : places)
        writeEntry(file, {}, values[rank][column * ids[rank].size() + local]);
    }
    file.commit();
  });
}

void writeText(const std::string& path, const std::string& content, const Comm& comm) {
  onRoot(comm, [&] {
    OutputFile file(path);
    file.write(content);
    file.commit();
  });
}

void requireWritable(const std::string& path, const Comm& comm) {
  onRoot(comm, [&] { OutputFile::probe(path); });
}

}  // namespace Pommel::IO
