#include "pommel/io/parse.hpp"

#include <array>
#include <filesystem>
#include <utility>

#include "pommel/base/error.hpp"
#include "pommel/io/formats/formats.hpp"

namespace Pommel::IO {
namespace {

using namespace std::string_view_literals;

struct BinaryFormat {
  std::string_view signature;
  Entries (*read)(InputFile&, const Request&);
};

constexpr std::array<BinaryFormat, 7> binaryFormats{{
    {"\x00\x12\x7B"sv, readPetscBinary},
    {"\0\0\0\0\x00\x12\x7B"sv, readPetscBinary},
    {"\x93NUMPY"sv, readNpy},
    {"PK\x03\x04"sv, readNpz},
    {"MATLAB 5.0 MAT"sv, readMatlab},
    {"MATLAB 7.0 MAT"sv, readMatlab},
    {"MATLAB 7.3 MAT"sv, readMatlab},
}};

struct TextFormat {
  bool (*matches)(FieldReader&, const Request&);
  Entries (*read)(FieldReader&, const Request&);
  bool hasVariables;
};

constexpr std::array<TextFormat, 7> textFormats{{
    {isMatrixMarket, readMatrixMarket, false},
    {isHarwellBoeing, readHarwellBoeing, false},
    {isPetscText, readPetscText, true},
    {isFreeFem, readFreeFem, false},
    {isDealII, readDealII, false},
    {isHypre, readHypre, false},
    {[](FieldReader&, const Request& request) { return request.wantsVectors(); }, readBareTable, false},
}};

void refuseOtherBinary(const InputFile& file) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> signatures{{
      {"BZh"sv, "compressed with bzip2; unpack it first"},
      {"\xFD\x37zXZ"sv, "compressed with xz; unpack it first"},
      {"\x28\xB5\x2F\xFD"sv, "compressed with zstd; unpack it first"},
      {"\x89HDF"sv, "plain HDF5, which Pommel does not read; save it as Matrix Market"},
      {"\0\0\0\0"sv, "in a binary format that Pommel does not read; save it as Matrix Market"},
  }};
  for (const auto& [signature, kind] : signatures) {
    if (file.holds(signature)) file.fail(text("the file is ", kind));
  }
  // Its header has the version, 1, and the size of a number, each in 8 bytes.
  if (file.holds("\1\0\0\0\0\0\0\0"sv) && file.holds("\0\0\0\0\0\0\0"sv, 9)) {
    file.fail(
        "the file is in hypre's binary format, which Pommel does not read; save it with "
        "HYPRE_IJMatrixPrint or HYPRE_IJVectorPrint");
  }
  constexpr std::size_t tarMagicOffset = 257;
  if (file.holds("ustar", tarMagicOffset)) file.fail("the file is a tar archive; unpack it first");
}

bool isPresent(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

/// The file and the variable. A name that exists as it stands is never taken apart.
std::pair<std::string, std::string> locate(const std::string& path) {
  if (isPresent(path)) return {path, ""};
  if (isPresent(hyprePart(path, 0))) return {hyprePart(path, 0), ""};
  if (isPresent(hyprePart(path, 0) + ".bin")) return {hyprePart(path, 0) + ".bin", ""};
  const std::size_t colon = path.rfind(':');
  if (colon == std::string::npos || !isPresent(path.substr(0, colon))) return {path, ""};
  return {path.substr(0, colon), path.substr(colon + 1)};
}

TextFormat formatOf(FieldReader& lines, const Request& request) {
  for (const TextFormat& format : textFormats) {
    const bool matches = format.matches(lines, request);
    lines.rewind();
    if (matches) return format;
  }
  return {nullptr, readBareTriplets, false};
}

template <class Result>
Result parse(const std::string& path, Request request, Result (Entries::*finish)() const) {
  auto [name, variable] = locate(path);
  request.variable = std::move(variable);
  InputFile file(name);
  for (const BinaryFormat& format : binaryFormats) {
    if (file.holds(format.signature)) return (format.read(file, request).*finish)();
  }
  if (isMatlab4(file)) return (readMatlab4(file, request).*finish)();
  refuseOtherBinary(file);
  FieldReader lines(file);
  const TextFormat format = formatOf(lines, request);
  if (!format.hasVariables) requireNoVariable(file, request);
  lines.stopKeeping();
  return (format.read(lines, request).*finish)();
}

}  // namespace

SerialMatrix parseMatrix(const std::string& path, Request request) {
  return parse(path, std::move(request), &Entries::matrix);
}

SerialArray parseArray(const std::string& path, Request request) {
  if (!request.wantsVectors()) request.use = Request::Use::vectors;
  return parse(path, std::move(request), &Entries::array);
}

SerialMatrix parseMatrix(const std::string& path, double memory) {
  return parseMatrix(path, {Request::Use::matrix, {}, {}, Numbers::real, memory});
}

SerialArray parseArray(const std::string& path, Numbers numbers, double memory) {
  return parseArray(path, {Request::Use::vectors, {}, {}, numbers, memory});
}

std::string fileOf(const std::string& path) { return locate(path).first; }

}  // namespace Pommel::IO
