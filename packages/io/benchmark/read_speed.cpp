// Times Pommel's reader against Tpetra's, each from the file to a fill-complete matrix.

#include <MatrixMarket_Tpetra.hpp>
#include <Tpetra_Core.hpp>
#include <algorithm>
#include <array>
#include <chrono>
#include <iostream>

#include "pommel/io/files.hpp"
#include "pommel/io/matrix_market.hpp"
#include "pommel/io/partition.hpp"

namespace {

template <class Work>
double medianSeconds(const Work& work) {
  std::array<double, 3> seconds{};
  for (double& time : seconds) {
    const auto start = std::chrono::steady_clock::now();
    work();
    time = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  std::sort(seconds.begin(), seconds.end());
  return seconds[1];
}

void compare(const std::string& path) {
  using namespace Pommel;
  const Comm comm = Tpetra::getDefaultComm();
  const double ours = medianSeconds([&] { IO::readSystem(path, comm); });
  const double theirs =
      medianSeconds([&] { Tpetra::MatrixMarket::Reader<CrsMatrix>::readSparseFile(path, comm); });
  if (comm->getRank() != 0) return;
  const IO::SerialMatrix matrix = IO::parseMatrix(path);
  std::cout << matrix.rowCount << " rows, " << matrix.values.size() << " entries\nPommel " << ours
            << " s, Tpetra " << theirs << " s, ratio " << theirs / ours << '\n';
  for (const int parts : {2, 16}) {
    std::cout << "partition in " << parts << ": " << medianSeconds([&] { IO::partitionRows(matrix, parts); })
              << " s\n";
  }
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const Tpetra::ScopeGuard scope(&argc, &argv);
    if (argc != 2) throw std::invalid_argument("usage: pommel_read_speed K.mtx");
    compare(argv[1]);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
