#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "pommel/base/error.hpp"
#include "pommel/io/parse.hpp"

namespace {

using namespace Pommel::IO;

constexpr double memory = 1e6;

void require(bool condition) {
  if (!condition) std::abort();
}

void checkMatrix(const std::string& path, Request::Use use) {
  const SerialMatrix matrix = parseMatrix(path, {use, {}, {}, Numbers::real, memory});
  require(matrix.offsets.size() == matrix.rowCount + std::size_t{1} &&
          matrix.offsets.back() == matrix.values.size());
  for (int row = 0; row < matrix.rowCount; ++row) {
    int previous = -1;
    for (std::size_t k = matrix.offsets[row]; k < matrix.offsets[row + 1]; ++k) {
      require(matrix.columns[k] > previous && matrix.columns[k] < matrix.columnCount &&
              std::isfinite(matrix.values[k]));
      previous = matrix.columns[k];
    }
  }
}

}  // namespace

/// Any bytes must give a well-formed result, or an Error that names the file.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const int file = memfd_create("input", 0);
  require(file >= 0 && write(file, data, size) == static_cast<ssize_t>(size));
  const std::string path = Pommel::text("/dev/fd/", file);
  for (const bool asArray : {false, true}) {
    try {
      asArray ? static_cast<void>(parseArray(path, size % 2 == 0 ? Numbers::real : Numbers::whole, memory))
              : checkMatrix(path, size % 2 == 0 ? Request::Use::matrix : Request::Use::system);
    } catch (const Pommel::Error& error) {
      require(std::string(error.what()).find(path + ':') == 0);
    }
  }
  close(file);
  return 0;
}
