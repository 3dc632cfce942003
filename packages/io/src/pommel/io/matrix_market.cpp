#include "pommel/io/matrix_market.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>
#include <optional>
#include <sstream>

#include "pommel/base/error.hpp"
#include "pommel/io/field_reader.hpp"

namespace Pommel::IO {
namespace {

constexpr int largestSize = std::numeric_limits<int>::max();
/// An entry is held as a triplet and in compressed rows at once. A row also has ids, offsets and vectors.
constexpr double bytesPerEntry = sizeof(Triplet) + sizeof(int) + sizeof(double);
constexpr double bytesPerRow = 64;

enum class Symmetry { general, symmetric, skew };

struct Banner {
  bool isArray;
  bool isPattern;
  Symmetry symmetry;
};

/// What a line says after "%%MatrixMarket", in lower case; nothing if it is no banner.
std::optional<std::vector<std::string>> bannerWords(std::string_view line) {
  constexpr std::size_t longestBanner = 400;
  const std::size_t start = std::min(line.find_first_not_of("% \t"), line.size());
  std::string lower(line.substr(start, longestBanner));
  for (char& letter : lower) {
    letter = letter == ';' || letter == ','
                 ? ' '
                 : static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  std::istringstream stream(lower);
  std::string word;
  if (!(stream >> word) || word != "matrixmarket") return std::nullopt;
  std::vector<std::string> words;
  while (stream >> word) words.push_back(word);
  const bool isProse = start > 0 && line[start - 1] != '%' && (words.empty() || words[0] != "matrix");
  return isProse ? std::nullopt : std::optional(words);
}

class Parser {
 public:
  Parser(const std::string& path, Numbers numbers, double memory)
      : file_(path), numbers_(numbers), memory_(memory) {}

  SerialMatrix matrix() {
    const std::optional<Banner> banner = findBanner();
    banner ? readStated(*banner) : readBareTriplets();
    SerialMatrix result = compress(rows_, columns_, triplets_);
    result.sizeIsStated = banner.has_value();
    requireFiniteSums(result.values);
    return result;
  }

  SerialArray array() {
    isDense_ = true;
    const std::optional<Banner> banner = findBanner();
    banner ? readStated(*banner) : readBareTable();
    SerialArray result{rows_, columns_, std::vector<double>(static_cast<std::size_t>(rows_) * columns_)};
    for (const Triplet& entry : triplets_) {
      result.values[static_cast<std::size_t>(entry.column) * rows_ + entry.row] += entry.value;
    }
    requireFiniteSums(result.values);
    return result;
  }

 private:
  /// Stops on the banner or, if there is none, on the first line of data.
  std::optional<Banner> findBanner() {
    while (file_.nextAnyLine()) {
      if (const auto words = bannerWords(file_.line())) return interpret(*words);
      if (file_.fieldCount() > 0) return std::nullopt;
    }
    file_.fail("the file holds no data");
  }

  Banner interpret(const std::vector<std::string>& words) const {
    if (words.size() < 4) {
      file_.fail(
          "the banner is incomplete; a whole one is \"%%MatrixMarket matrix coordinate real general\"");
    }
    const auto require = [&](std::size_t position, const char* kind, const std::vector<std::string>& known) {
      if (std::find(known.begin(), known.end(), words[position]) != known.end()) return;
      file_.fail(
          text("the banner's ", kind, " is ", excerpt(words[position]), "; Pommel reads ", joined(known)));
    };
    if (words[2] == "complex") file_.fail("complex values are not supported");
    require(0, "object", {"matrix"});
    require(1, "format", {"coordinate", "array"});
    require(2, "field", {"real", "double", "integer", "unsigned-integer", "pattern"});
    require(3, "symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
    if (words[1] == "array" && words[2] == "pattern") file_.fail("an array cannot be a pattern");
    Symmetry symmetry = Symmetry::symmetric;
    if (words[3] == "general") symmetry = Symmetry::general;
    if (words[3] == "skew-symmetric") symmetry = Symmetry::skew;
    return {words[1] == "array", words[2] == "pattern", symmetry};
  }

  void readStated(const Banner& banner) {
    const long long count = readSizeLine(banner);
    const long long sizeLine = file_.lineNumber();
    // In an array with symmetry, each column starts on the diagonal or just below it.
    const auto firstRow = [&banner](int column) {
      return banner.symmetry == Symmetry::general ? 0 : column + (banner.symmetry == Symmetry::skew ? 1 : 0);
    };
    Triplet next{firstRow(0), 0, 0};
    for (long long read = 0; read < count; ++read) {
      if (!file_.nextRecord())
        file_.fail(text("the file is truncated: it ends after ", read, " of ", count, " entries"));
      if (!banner.isArray) {
        store(coordinateEntry(banner.isPattern, rows_, columns_), banner.symmetry);
        continue;
      }
      file_.requireFields(1, "one value");
      next.value = value(0);
      if (next.value != 0) store(next, banner.symmetry);
      if (++next.row == rows_) next.row = firstRow(++next.column);
    }
    if (file_.nextRecord())
      file_.fail(text("there are more entries than the ", count, " stated on line ", sizeLine));
  }

  /// Returns the number of entries that follow.
  long long readSizeLine(const Banner& banner) {
    if (!file_.nextRecord()) file_.fail("the file is truncated: it ends before the size line");
    file_.requireFields(banner.isArray ? 2 : 3, banner.isArray ? "the size line \"rows columns\""
                                                               : "the size line \"rows columns entries\"");
    const long long rows = file_.integer(0);
    const long long columns = file_.integer(1);
    if (std::min(rows, columns) < 0 || std::max(rows, columns) > largestSize) {
      file_.fail(
          text("the size is ", rows, " x ", columns, ", but each must lie between 0 and ", largestSize));
    }
    rows_ = static_cast<int>(rows);
    columns_ = static_cast<int>(columns);
    const bool isGeneral = banner.symmetry == Symmetry::general;
    if (!isGeneral && rows != columns)
      file_.fail(text("a symmetric matrix must be square, not ", rows, " x ", columns));
    const long long triangle = rows * (banner.symmetry == Symmetry::skew ? rows - 1 : rows + 1) / 2;
    const long long count = !banner.isArray ? file_.integer(2) : isGeneral ? rows * columns : triangle;
    if (count < 0) file_.fail("the number of entries is negative");

    const double shortestLine = banner.isArray ? 2 : banner.isPattern ? 4 : 6;
    if (static_cast<double>(count) * shortestLine > file_.mostBytes()) {
      file_.fail(
          text("the header claims ", count, " entries, more than the file can hold; is it truncated?"));
    }
    const double stored = static_cast<double>(count) * (isGeneral ? 1 : 2);
    requireMemory(stored);
    reserveLarge(triplets_, static_cast<std::size_t>(stored));
    return count;
  }

  Triplet coordinateEntry(bool isPattern, int rows, int columns) {
    if (!isPattern && file_.fieldCount() == 4) {
      for (std::size_t field = 0; field < 4; ++field) file_.real(field);
      file_.fail("expected \"row column value\", but found 4 numbers; complex values are not supported");
    }
    file_.requireFields(isPattern ? 2 : 3, isPattern ? "\"row column\"" : "\"row column value\"");
    return {index(0, "row", rows), index(1, "column", columns), isPattern ? 1 : value(2)};
  }

  int index(std::size_t field, const char* kind, int size) const {
    const long long number = file_.integer(field);
    if (number < 1 || number > size) {
      file_.fail(text(kind, " index ", number,
                      " is out of range: ", number < 1 ? "indices start at 1" : text("the last is ", size)));
    }
    return static_cast<int>(number - 1);
  }

  double value(std::size_t field) const {
    if (numbers_ == Numbers::real) return file_.real(field);
    const long long whole = file_.integer(field);
    if (whole > largestSize || whole < -largestSize) file_.fail(text(whole, " is too large"));
    return static_cast<double>(whole);
  }

  void store(const Triplet& entry, Symmetry symmetry) {
    triplets_.push_back(entry);
    if (symmetry == Symmetry::general) return;
    if (entry.row == entry.column) {
      if (symmetry == Symmetry::skew && entry.value != 0)
        file_.fail("a skew-symmetric matrix has a nonzero diagonal entry");
      return;
    }
    const bool isLower = entry.row > entry.column;
    if (triangleLine_ == 0) {
      triangleLine_ = file_.lineNumber();
      triangleIsLower_ = isLower;
    } else if (isLower != triangleIsLower_) {
      file_.fail(text("the file is marked as symmetric but holds both triangles, here and on line ",
                      triangleLine_, "; mark it as general, or keep one triangle"));
    }
    triplets_.push_back({entry.column, entry.row, symmetry == Symmetry::skew ? -entry.value : entry.value});
  }

  /// Stores an entry of a file that states no size.
  void grow(const Triplet& entry) {
    rows_ = std::max(rows_, entry.row + 1);
    columns_ = std::max(columns_, entry.column + 1);
    requireMemory(static_cast<double>(triplets_.size()) + 1);
    triplets_.push_back(entry);
  }

  void readBareTriplets() {
    const long long firstLine = file_.lineNumber();
    if (file_.fieldCount() != 3 && file_.line().find(',') == std::string_view::npos) {
      file_.fail(text("expected a \"%%MatrixMarket\" banner or \"row column value\", but found ",
                      excerpt(file_.line())));
    }
    do {
      grow(coordinateEntry(false, largestSize, largestSize));
    } while (file_.nextRecord());
    const Triplet& first = triplets_.front();
    if (first.row + 1 == rows_ && first.column + 1 == columns_ && triplets_.size() > 1 &&
        first.value == static_cast<double>(triplets_.size() - 1)) {
      file_.failAt(firstLine,
                   "this looks like a size line, but the \"%%MatrixMarket\" banner is missing; add the "
                   "banner or, if it is an entry, move it to the end");
    }
  }

  void readBareTable() {
    const long long firstLine = file_.lineNumber();
    const std::size_t width = file_.fieldCount();
    const std::string meaning = text(width, width == 1 ? " number" : " numbers", " as on line ", firstLine);
    do {
      file_.requireFields(width, meaning.c_str());
      const int row = rows_;
      if (row == largestSize) file_.fail(text("there are more than ", largestSize, " rows"));
      for (std::size_t column = 0; column < width; ++column)
        grow({row, static_cast<int>(column), value(column)});
    } while (file_.nextRecord());
    if (holdsRowNumbers()) {
      file_.failAt(firstLine,
                   "the first column looks like row numbers; keep the values alone, or add a "
                   "\"%%MatrixMarket\" banner and size line");
    }
  }

  /// "i value" and "i 1 value" lines would otherwise pass for several vectors.
  bool holdsRowNumbers() const {
    if (rows_ < 3 || columns_ < 2 || columns_ > 3 || (triplets_[0].value != 0 && triplets_[0].value != 1))
      return false;
    return std::all_of(triplets_.begin(), triplets_.end(), [this](const Triplet& entry) {
      return entry.column == columns_ - 1 ||
             entry.value == (entry.column == 0 ? triplets_[0].value + entry.row : 1);
    });
  }

  void requireMemory(double entries) const {
    const double dense = isDense_ ? static_cast<double>(rows_) * columns_ * sizeof(double) : 0;
    const double bytes = entries * bytesPerEntry + std::max(rows_, columns_) * bytesPerRow + dense;
    if (bytes <= memory_) return;
    file_.fail(text("a matrix of ", rows_, " x ", columns_, " with ",
                    static_cast<unsigned long long>(std::min(entries, 1e19)), " entries needs ",
                    describeBytes(bytes), " of memory, and there is ", describeBytes(memory_)));
  }

  void requireFiniteSums(const std::vector<double>& values) const {
    if (std::all_of(values.begin(), values.end(), [](double sum) { return std::isfinite(sum); })) return;
    file_.fail("the sum of duplicate entries is not a finite number in double precision");
  }

  FieldReader file_;
  Numbers numbers_;
  double memory_;
  bool isDense_ = false;
  int rows_ = 0;
  int columns_ = 0;
  std::vector<Triplet> triplets_;
  /// The first entry off the diagonal of a symmetric file decides which triangle it stores.
  long long triangleLine_ = 0;
  bool triangleIsLower_ = false;
};

}  // namespace

SerialMatrix parseMatrix(const std::string& path, double memory) {
  return Parser(path, Numbers::real, memory).matrix();
}

SerialArray parseArray(const std::string& path, Numbers numbers, double memory) {
  return Parser(path, numbers, memory).array();
}

}  // namespace Pommel::IO
