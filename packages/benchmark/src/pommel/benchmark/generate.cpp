#include <cmath>

#include "pommel/benchmark/tasks.hpp"
#include "pommel/gallery/gallery.hpp"
#include "pommel/interop/tpetra.hpp"
#include "pommel/io/assembly.hpp"
#include "pommel/io/files.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel::Benchmark {
namespace {

Gallery::Problem fromGallery(const Task& task, const Comm& comm) {
  Gallery::Options options;
  options.size = task.get<int>("size");
  options.dimension = task.get<int>("dimension");
  options.discretisation = task.get<std::string>("discretisation");
  options.rhs = task.get<std::string>("rhs");
  if (task.isParameter("viscosity")) options.viscosity = task.get<double>("viscosity");
  if (task.isParameter("reaction")) options.reaction = task.get<double>("reaction");
  options.auxiliary = true;
  return Gallery::make(task.get<std::string>("problem"), options, comm);
}

/// K·x for x = (sin 1, sin 2, …).
RCP<MultiVector> timesSines(const CrsMatrix& matrix) {
  const RCP<const Map> map = IO::rowMapOf(matrix);
  const IO::RowSource rows = IO::rowsOf(matrix);
  std::vector<double> values(IO::ownedIds(*map).size());
  std::vector<IO::Entry> entries;
  for (std::size_t i = 0; i < values.size(); ++i) {
    entries.clear();
    rows(static_cast<LocalOrdinal>(i), entries);
    for (const IO::Entry& entry : entries)
      values[i] += entry.value * std::sin(static_cast<double>(entry.column + 1));
  }
  return IO::makeVectors(map, 1, values);
}

Gallery::Problem fromFiles(const Task& task, const Comm& comm) {
  Gallery::Problem problem;
  problem.matrix = IO::readSystem(task.get<std::string>("matrix"), comm);
  const auto& rhs = task.get<std::string>("rhs");
  problem.rhs =
      rhs.empty() ? timesSines(*problem.matrix) : IO::readVectors(rhs, IO::rowMapOf(*problem.matrix));
  std::istringstream sizes(task.get<std::string>("blocks"));
  for (GlobalOrdinal size = 0; sizes >> size;) problem.blockSizes.push_back(size);
  return problem;
}

}  // namespace

IO::Json generate(const Task& task, const Dump& dump) {
  const Gallery::Problem problem =
      task.isParameter("problem") ? fromGallery(task, dump.comm()) : fromFiles(task, dump.comm());
  const RCP<const Map> map = IO::rowMapOf(*problem.matrix);
  const std::vector<GlobalOrdinal> ids = IO::ownedIds(*map);
  std::vector<int> fields;
  GlobalOrdinal end = 0;
  for (const GlobalOrdinal size : problem.blockSizes) {
    const auto first = std::lower_bound(ids.begin(), ids.end(), end);
    end += size;
    fields.push_back(static_cast<int>(std::lower_bound(first, ids.end(), end) - first));
  }
  if (end != IO::globalSize(*map)) throw Error("the block sizes do not add up to the size of the matrix");

  dump.writeMatrix("K", *problem.matrix);
  dump.write("b", IO::valuesOf(*problem.rhs));
  dump.write("fields", fields);
  dump.write("ids", std::vector<int>(ids.begin(), ids.end()));
  for (const auto& [name, matrix] : problem.matrices) {
    // LSC reads only the diagonal, and in 3D the rest would double the dump.
    if (name == "Velocity Mass Matrix") {
      const MatrixPtr mass = viewOf(*matrix);
      dump.writeMatrix(name, *toTpetra(*diagonalMatrix(mass->rows(), mass->diagonal())));
    } else {
      dump.writeMatrix(name, *matrix);
    }
  }
  if (!problem.coordinates.is_null()) dump.write("Coordinates", IO::valuesOf(*problem.coordinates));
  return IO::Json::object().set("unknowns", end);
}

}  // namespace Pommel::Benchmark
