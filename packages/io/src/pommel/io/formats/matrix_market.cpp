#include <algorithm>
#include <optional>
#include <sstream>

#include "pommel/io/formats/formats.hpp"
#include "pommel/io/formats/records.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

struct Banner {
  bool isArray;
  bool isPattern;
  Symmetry symmetry;
};

/// What a line says after "%%MatrixMarket", in lower case; nothing if it is no banner.
std::optional<std::vector<std::string>> bannerWords(std::string_view line) {
  constexpr std::size_t longestBanner = 400;
  const std::size_t start = std::min(line.find_first_not_of("% \t\""), line.size());
  std::string lower = lowerCase(line.substr(start, longestBanner));
  std::replace_if(
      lower.begin(), lower.end(), [](char letter) { return letter == ';' || letter == ',' || letter == '"'; },
      ' ');
  std::istringstream stream(lower);
  std::string word;
  if (!(stream >> word) || word != "matrixmarket") return std::nullopt;
  std::vector<std::string> words;
  while (stream >> word) words.push_back(word);
  const bool isProse = start > 0 && line[start - 1] != '%' && (words.empty() || words[0] != "matrix");
  return isProse ? std::nullopt : std::optional(words);
}

/// Stops on the banner or, if there is none, on the first line of data.
std::optional<std::vector<std::string>> findBanner(FieldReader& file) {
  while (file.nextAnyLine()) {
    if (auto words = bannerWords(file.line())) return words;
    if (file.fieldCount() > 0) return std::nullopt;
  }
  file.fail("the file holds no data");
}

Banner interpret(const FieldReader& file, const std::vector<std::string>& words) {
  if (words.size() < 4)
    file.fail("the banner is incomplete; a whole one is \"%%MatrixMarket matrix coordinate real general\"");
  const auto require = [&](std::size_t position, const char* kind, const std::vector<std::string>& known) {
    if (std::find(known.begin(), known.end(), words[position]) != known.end()) return;
    file.fail(
        text("the banner's ", kind, " is ", excerpt(words[position]), "; Pommel reads ", joined(known)));
  };
  if (words[2] == "complex") file.fail("complex values are not supported");
  require(0, "object", {"matrix"});
  require(1, "format", {"coordinate", "array"});
  require(2, "field", {"real", "double", "integer", "unsigned-integer", "pattern"});
  require(3, "symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
  if (words[1] == "array" && words[2] == "pattern") file.fail("an array cannot be a pattern");
  Symmetry symmetry = Symmetry::symmetric;
  if (words[3] == "general") symmetry = Symmetry::general;
  if (words[3] == "skew-symmetric") symmetry = Symmetry::skew;
  return {words[1] == "array", words[2] == "pattern", symmetry};
}

/// Returns the number of entries that follow.
long long readSizeLine(FieldReader& file, const Banner& banner, Entries& entries) {
  if (!file.nextRecord()) file.fail("the file is truncated: it ends before the size line");
  file.requireFields(banner.isArray ? 2 : 3, banner.isArray ? "the size line \"rows columns\""
                                                            : "the size line \"rows columns entries\"");
  const double rows = file.whole(0);
  const double columns = file.whole(1);
  const double triangle = rows * (banner.symmetry == Symmetry::skew ? rows - 1 : rows + 1) / 2;
  const double count = !banner.isArray                        ? file.whole(2)
                       : banner.symmetry == Symmetry::general ? rows * columns
                                                              : triangle;
  const double shortestLine = banner.isArray ? 2 : banner.isPattern ? 4 : 6;
  entries.state(rows, columns, count, shortestLine, banner.symmetry);
  return static_cast<long long>(count);
}

}  // namespace

bool isMatrixMarket(FieldReader& file, const Request& /*request*/) { return findBanner(file).has_value(); }

Entries readMatrixMarket(FieldReader& file, const Request& request) {
  const Banner banner = interpret(file, *findBanner(file));
  Entries entries(file, request);
  const long long count = readSizeLine(file, banner, entries);
  const long long sizeLine = file.lineNumber();
  // In an array with symmetry, each column starts on the diagonal or just below it.
  const auto firstRow = [&banner](int column) {
    return banner.symmetry == Symmetry::general ? 0 : column + (banner.symmetry == Symmetry::skew ? 1 : 0);
  };
  int row = firstRow(0);
  int column = 0;
  for (long long read = 0; read < count; ++read) {
    requireEntry(file, read, count);
    if (banner.isArray) {
      file.requireFields(1, "one value");
      if (const double value = valueAt(file, 0, request.numbers); value != 0) entries.add(row, column, value);
      if (++row == entries.rows()) row = firstRow(++column);
    } else if (banner.isPattern) {
      file.requireFields(2, "\"row column\"");
      entries.add(file.whole(0), file.whole(1), 1, 1);
    } else {
      addTriplet(file, entries, 1, request.numbers);
    }
  }
  requireEnd(file, count, sizeLine);
  return entries;
}

}  // namespace Pommel::IO
