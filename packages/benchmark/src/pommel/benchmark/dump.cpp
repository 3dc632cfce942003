#include "pommel/benchmark/dump.hpp"

#include <Teuchos_Comm.hpp>
#include <algorithm>
#include <filesystem>
#include <fstream>

#include "pommel/interop/tpetra.hpp"
#include "pommel/io/assembly.hpp"

namespace Pommel::Benchmark {

std::string Dump::path(const std::string& name) const {
  return text(folder_, "/", name, ".", comm_->getRank());
}

template <class T>
void Dump::write(const std::string& name, const std::vector<T>& items) const {
  std::ofstream out(path(name), std::ios::binary);
  out.write(reinterpret_cast<const char*>(items.data()),
            static_cast<std::streamsize>(items.size() * sizeof(T)));
  out.close();
  throwIfAny(comm_, out ? "" : "cannot write " + path(name));
}

template <class T>
std::vector<T> Dump::read(const std::string& name) const {
  std::vector<T> items;
  collectively(comm_, [&] {
    items.resize(std::filesystem::file_size(path(name)) / sizeof(T));
    std::ifstream in(path(name), std::ios::binary);
    in.read(reinterpret_cast<char*>(items.data()), static_cast<std::streamsize>(items.size() * sizeof(T)));
    if (!in) throw Error("cannot read " + path(name));
  });
  return items;
}

template void Dump::write(const std::string&, const std::vector<int>&) const;
template void Dump::write(const std::string&, const std::vector<double>&) const;
template std::vector<int> Dump::read(const std::string&) const;
template std::vector<double> Dump::read(const std::string&) const;

void Dump::writeMatrix(const std::string& name, const CrsMatrix& matrix) const {
  const MatrixPtr view = viewOf(matrix);
  if (view->columns().globalSize() > std::numeric_limits<int>::max())
    throw Error("the peers take at most 2^31 - 1 unknowns");
  const int width = view->columns().size();
  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<double> values;
  columns.reserve(view->entries().entryCount());
  values.reserve(view->entries().entryCount());
  std::vector<std::pair<GlobalOrdinal, double>> row;
  for (int i = 0; i < view->rows().size(); ++i) {
    row.clear();
    view->entries().visit(i, [&](int j, double value) {
      row.emplace_back(j < width ? view->columns().first() + j : view->halo().ghosts()[j - width], value);
    });
    std::sort(row.begin(), row.end());
    for (const auto& [column, value] : row) {
      columns.push_back(static_cast<int>(column));
      values.push_back(value);
    }
    starts.push_back(static_cast<int>(columns.size()));
  }
  write(name + ".width", std::vector<int>{width});
  write(name + ".starts", starts);
  write(name + ".columns", columns);
  write(name + ".values", values);
}

RCP<CrsMatrix> Dump::readMatrix(const std::string& name, const std::string& values) const {
  const auto starts = read<int>(name + ".starts");
  const auto columns = read<int>(name + ".columns");
  const auto numbers = read<double>(values.empty() ? name + ".values" : values);
  const Layout rows(comm_, static_cast<int>(starts.size()) - 1);
  const Layout domain(comm_, read<int>(name + ".width").at(0));
  return IO::makeMatrix(rows.map(), (rows == domain ? rows : domain).map(),
                        [&](LocalOrdinal i, std::vector<IO::Entry>& entries) {
                          for (int k = starts[i]; k < starts[i + 1]; ++k)
                            entries.push_back({columns[k], numbers[k]});
                        });
}

RCP<MultiVector> Dump::readVectors(const std::string& name, const RCP<const Map>& map, int columns) const {
  return IO::makeVectors(map, columns, read<double>(name));
}

std::vector<int> Dump::labels() const {
  std::vector<int> result;
  int field = 0;
  for (const int size : read<int>("fields")) result.insert(result.end(), size, field++);
  return result;
}

}  // namespace Pommel::Benchmark
