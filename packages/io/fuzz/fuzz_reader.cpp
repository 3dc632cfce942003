#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <functional>

#include "pommel/base/error.hpp"
#include "pommel/io/formats/scipy_sparse.hpp"
#include "pommel/io/input_file.hpp"
#include "pommel/io/parse.hpp"

namespace {

using namespace Pommel::IO;

constexpr double memory = 1e6;

void require(bool condition) {
  if (!condition) std::abort();
}

void checkMatrix(const SerialMatrix& matrix) {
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

/// The checksums of a .npz file keep mutations from its sparse matrix. So the arrays are also made straight
/// from the bytes: for each, the number of axes, their lengths, and the values.
SerialMatrix sparseFromBytes(const std::string& path, const Request& request) {
  constexpr std::array formats{"csr", "csc", "coo", "bsr", "dia"};
  InputFile file(path);
  const auto below = [&file](std::size_t limit) {
    return static_cast<unsigned char>(file.bytes(1, "a byte")[0]) % limit;
  };
  const auto nextPart = [&](const std::string& /*name*/) {
    SparsePart part{{}, std::vector<double>(below(4)), below(2) == 0};
    double count = 1;
    for (double& length : part.shape) count *= length = static_cast<double>(below(6));
    part.values =
        file.numbers(static_cast<long long>(count), {NumberType::Kind::signedInteger, 1, false}, "an array");
    return part;
  };
  return readScipySparse(file, request, formats[below(formats.size())], nextPart).matrix();
}

}  // namespace

/// Any bytes must give a well-formed result, or an Error that names the file.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const int file = memfd_create("input", 0);
  require(file >= 0 && write(file, data, size) == static_cast<ssize_t>(size));
  const std::string path = Pommel::text("/dev/fd/", file);
  const bool isEven = size % 2 == 0;
  const Request request{isEven ? Request::Use::matrix : Request::Use::system, {}, {}, Numbers::real, memory};
  const std::array<std::function<void()>, 3> readings{
      [&] { checkMatrix(parseMatrix(path, request)); },
      [&] { parseArray(path, isEven ? Numbers::real : Numbers::whole, memory); },
      [&] { checkMatrix(sparseFromBytes(path, request)); }};
  for (const auto& reading : readings) {
    try {
      reading();
    } catch (const Pommel::Error& error) {
      require(std::string(error.what()).find(path + ':') == 0);
    }
  }
  close(file);
  return 0;
}
