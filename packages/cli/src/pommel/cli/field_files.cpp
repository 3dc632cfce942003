#include "pommel/cli/field_files.hpp"

#include <numeric>

#include "pommel/base/error.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/io/exchange.hpp"
#include "pommel/io/files.hpp"
#include "pommel/io/parse.hpp"

namespace Pommel::Cli {
namespace {

GlobalOrdinal rowsIn(const FieldFile& file, const std::string& path, const Comm& comm) {
  GlobalOrdinal rows = 0;
  IO::onRoot(comm, [&] {
    rows =
        file.columnField ? IO::parseMatrix(path).rowCount : IO::parseArray(path, IO::Numbers::real).rowCount;
  });
  return countAll(comm, rows);
}

/// A map for each label that occurs, in ascending order, with ids from 0 and the system's local order.
std::vector<RCP<const Map>> fieldMaps(const Map& map, const std::vector<int>& labels) {
  const Comm comm = IO::commOf(map);
  IO::PerRank<GlobalOrdinal> ids = IO::gather(comm, IO::ownedIds(map));
  const IO::PerRank<int> allLabels = IO::gather(comm, labels);
  std::map<int, GlobalOrdinal> counts;
  IO::onRoot(comm, [&] {
    std::vector<GlobalOrdinal> byId(IO::globalSize(map));
    for (std::size_t rank = 0; rank < ids.size(); ++rank) {
      for (std::size_t i = 0; i < ids[rank].size(); ++i) byId[ids[rank][i]] = allLabels[rank][i];
    }
    for (GlobalOrdinal& entry : byId) entry = counts[static_cast<int>(entry)]++;
    for (std::vector<GlobalOrdinal>& owned : ids) {
      for (GlobalOrdinal& id : owned) id = byId[id];
    }
  });
  std::vector<int> occurring;
  occurring.reserve(counts.size());
  for (const auto& count : counts) occurring.push_back(count.first);
  const std::vector<GlobalOrdinal> idsInField = IO::scatter(comm, std::move(ids));
  std::vector<RCP<const Map>> maps;
  for (const int label : IO::scatter(comm, IO::PerRank<int>(comm->getSize(), occurring))) {
    std::vector<GlobalOrdinal> owned;
    for (std::size_t i = 0; i < labels.size(); ++i) {
      if (labels[i] == label) owned.push_back(idsInField[i]);
    }
    maps.push_back(IO::makeMap(owned, comm));
  }
  return maps;
}

}  // namespace

const std::vector<FieldFile>& fieldFiles() {
  static const std::vector<FieldFile> files{
      {"--gradient", "Discrete Gradient", "gradient.mtx", 0, 1,
       "Maxwell: the discrete gradient, edges by nodes."},
      {"--mass-matrix", "Mass Matrix", "mass-matrix.mtx", 0, 0, "Maxwell: the edge mass matrix."},
      {"--coordinates",
       "Coordinates",
       "coordinates.mtx",
       1,
       {},
       "Maxwell: the nodes, a column for each axis."},
      {"--pressure-mass", "Pressure Mass Matrix", "pressure-mass.mtx", 1, 1,
       "The pressure mass matrix over the viscosity, for the strategy Supplied."},
      {"--velocity-mass", "Velocity Mass Matrix", "velocity-mass.mtx", 0, 0,
       "The velocity mass matrix, which scales the least-squares commutator."},
      {"--schur-matrix", "Schur Complement", "schur-matrix.mtx", 1, 1,
       "An approximate Schur complement, for the strategy Supplied."}};
  return files;
}

std::vector<int> labelsFromSizes(const Map& map, const std::vector<GlobalOrdinal>& sizes, bool cyclic) {
  std::vector<GlobalOrdinal> ends(sizes.size());
  std::partial_sum(sizes.begin(), sizes.end(), ends.begin());
  const GlobalOrdinal rows = IO::globalSize(map);
  if (ends.back() == 0 || (cyclic ? rows % ends.back() != 0 : rows != ends.back())) {
    throw Error(text(cyclic ? "the stride adds" : "the block sizes add", " up to ", ends.back(),
                     ", but the matrix has ", rows, " rows"));
  }
  std::vector<int> labels;
  for (const GlobalOrdinal id : IO::ownedIds(map))
    labels.push_back(
        static_cast<int>(std::upper_bound(ends.begin(), ends.end(), id % ends.back()) - ends.begin()));
  return labels;
}

std::vector<GlobalOrdinal> impliedSizes(const FieldFile& file, const std::string& path, const Map& map) {
  const GlobalOrdinal rows = rowsIn(file, path, IO::commOf(map));
  const GlobalOrdinal rest = IO::globalSize(map) - rows;
  if (rows == 0 || rest <= 0) {
    throw Error(text(path, " has ", rows, " rows, but ", file.flag, " belongs to one field of a system with ",
                     IO::globalSize(map)));
  }
  return file.rowField == 0 ? std::vector{rows, rest} : std::vector{rest, rows};
}

void readFieldFiles(const Arguments& arguments, const Map& map, const std::vector<int>& labels,
                    Auxiliary& auxiliary) {
  std::vector<RCP<const Map>> fields = fieldMaps(map, labels);
  bool ordered = false;
  for (const FieldFile& file : fieldFiles()) {
    if (!arguments.has(file.flag)) continue;
    if (fields.size() < 2) throw Error(file.flag + " needs a system with two or more fields");
    const std::string path = arguments.word(file.flag);
    if (!std::exchange(ordered, true)) {
      // The constraints may be stored first. The size of a file tells.
      const GlobalOrdinal rows = rowsIn(file, path, IO::commOf(map));
      if (rows != IO::globalSize(*fields[file.rowField]) &&
          rows == IO::globalSize(*fields[1 - file.rowField]))
        std::swap(fields[0], fields[1]);
    }
    if (file.columnField) {
      auxiliary.setMatrix(file.request,
                          IO::readMatrix(path, fields[file.rowField], fields[*file.columnField]));
    } else {
      auxiliary.setVectors(file.request, IO::readVectors(path, fields[file.rowField]));
    }
  }
}

}  // namespace Pommel::Cli
