// MAT-files of version 4: any number of variables, each of them
//
//     five integers of 4 bytes: the type, rows, columns, 1 if it is complex, and the length of the name
//     the name, which ends in a zero byte
//     the values by columns
//
// The type's decimal digits are the byte order, 0, the kind of number, and full, text or sparse. A sparse
// variable is a table of rows, columns and values, whose last line holds the size.

#include <array>
#include <cctype>

#include "pommel/io/formats/formats.hpp"

namespace Pommel::IO {
namespace {

constexpr std::size_t matlab4HeaderBytes = 20;

struct Matlab4Header {
  enum Storage { full, characters, sparse };
  NumberType number;
  Storage storage;
  double rows;
  double columns;
  bool isComplex;
  std::size_t nameLength;
};

std::optional<Matlab4Header> matlab4Header(std::string_view bytes) {
  using Kind = NumberType::Kind;
  constexpr std::array<std::pair<Kind, std::size_t>, 6> numbers{{{Kind::real, 8},
                                                                 {Kind::real, 4},
                                                                 {Kind::signedInteger, 4},
                                                                 {Kind::signedInteger, 2},
                                                                 {Kind::unsignedInteger, 2},
                                                                 {Kind::unsignedInteger, 1}}};
  constexpr double longestName = 256;
  for (const bool isBigEndian : {false, true}) {
    if (bytes.size() < matlab4HeaderBytes) break;
    const auto word = [&](std::size_t k) {
      return NumberType{Kind::unsignedInteger, 4, isBigEndian}.decode(&bytes[4 * k]);
    };
    const double type = word(0) - (isBigEndian ? 1000 : 0);
    if (type < 0 || type >= 10 * numbers.size() || static_cast<int>(type) % 10 > Matlab4Header::sparse ||
        word(3) > 1 || word(4) < 2 || word(4) > longestName)
      continue;
    const auto [kind, size] = numbers[static_cast<std::size_t>(type) / 10];
    return Matlab4Header{{kind, size, isBigEndian},
                         static_cast<Matlab4Header::Storage>(static_cast<int>(type) % 10),
                         word(1),
                         word(2),
                         word(3) == 1,
                         static_cast<std::size_t>(word(4))};
  }
  return {};
}

}  // namespace

bool isMatlab4(const InputFile& file) {
  // The format has no signature, but a name starts with a letter.
  const std::string_view start = file.start();
  return matlab4Header(start) && start.size() > matlab4HeaderBytes &&
         std::isalpha(static_cast<unsigned char>(start[matlab4HeaderBytes])) != 0;
}

Entries readMatlab4(InputFile& file, const Request& request) {
  ReadVariables variables;
  std::string bytes(matlab4HeaderBytes, '\0');
  for (std::size_t got = 0; (got = file.readSome(bytes.data(), bytes.size())) > 0;) {
    const std::optional<Matlab4Header> header = matlab4Header({bytes.data(), got});
    if (!header) file.fail("the MAT-file is truncated or damaged");
    const bool isSparse = header->storage == Matlab4Header::sparse;
    if (header->isComplex || (isSparse && header->columns == 4))
      file.fail("complex values are not supported");
    std::string name = file.bytes(header->nameLength, "a name");
    name.erase(std::min(name.find('\0'), name.size()));
    const double count = header->rows * header->columns;
    file.requireRoom(count, static_cast<double>(header->number.bytes));
    requireBytes(file, "a variable", count * sizeof(double), request.memory);
    const std::vector<double> values =
        file.numbers(static_cast<long long>(count), header->number, "the values");
    if (header->storage == Matlab4Header::characters) continue;
    Entries entries(file, request);
    if (isSparse) {
      if (header->columns != 3 || header->rows < 1) file.fail("the MAT-file is truncated or damaged");
      const std::size_t lines = values.size() / 3;
      entries.state(values[lines - 1], values[2 * lines - 1], header->rows - 1, 0);
      for (std::size_t k = 0; k + 1 < lines; ++k)
        entries.add(values[k], values[lines + k], values[2 * lines + k], 1);
    } else {
      entries.state(header->rows, header->columns, count, 0);
      entries.addDense(values, false);
    }
    variables.add(std::move(name), std::move(entries), isSparse);
  }
  return variables.take(file, request);
}

}  // namespace Pommel::IO
