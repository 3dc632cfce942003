// Harwell-Boeing and Rutherford-Boeing files: compressed columns, in fields of fixed width. After a title
// come
//
//     the numbers of lines: in all, of pointers, of indices, of values, and perhaps of right-hand sides
//     the type, such as RUA, then rows, columns and entries
//     the Fortran formats of pointers, indices, values and right-hand sides
//     with right-hand sides, their type and number

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "pommel/io/formats/formats.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

/// A format such as (16I5) or (1P,4E20.12).
struct FortranFormat {
  long perLine = 1;
  long width = 0;
  /// The k of kP: a number without an exponent is 10ᵏ times its value.
  long scale = 0;
  /// The d of Fw.d or Ew.d: a number without a point has one before its last d digits.
  long decimals = 0;
  char letter = 'i';
};

FortranFormat parseFormat(const FieldReader& file, const std::string& written) {
  constexpr long largest = 10000;
  FortranFormat format;
  const char* next = written.c_str();
  const auto takeNumber = [&next](long otherwise) {
    char* end = nullptr;
    const long number = std::strtol(next, &end, 10);
    return std::exchange(next, end) == end ? otherwise : number;
  };
  format.perLine = takeNumber(1);
  if (*next == 'p') {
    next += next[1] == ',' ? 2 : 1;
    format.scale = std::exchange(format.perLine, takeNumber(1));
  }
  if (*next != '\0' && std::string_view("iedfg").find(*next) != std::string_view::npos) {
    format.letter = *next;
    next += next[1] == 's' ? 2 : 1;
    format.width = takeNumber(0);
    if (*next == '.' && format.letter != 'i') {
      ++next;
      format.decimals = takeNumber(0);
    }
  }
  if (std::min(format.perLine, format.width) < 1 || std::max(format.perLine, format.width) > largest ||
      format.scale < -largest || format.scale > largest || format.decimals < 0 || format.decimals > largest)
    file.fail(
        text("the Fortran format ", excerpt(written), " is not read; use one like (16I5) or (1P,4E20.12)"));
  return format;
}

/// What stands in each pair of brackets, without blanks.
std::vector<std::string> formatsOn(std::string_view line) {
  std::vector<std::string> formats;
  bool isOpen = false;
  for (const char letter : lowerCase(line)) {
    if (letter == '(' && !isOpen) {
      formats.emplace_back();
      isOpen = true;
    } else if (letter == ')') {
      isOpen = false;
    } else if (isOpen && letter != ' ') {
      formats.back() += letter;
    }
  }
  return formats;
}

std::vector<double> readSection(FieldReader& file, const FortranFormat& format, double count,
                                const char* what) {
  file.requireRoom(count, 1);
  const auto total = static_cast<std::size_t>(count);
  const auto width = static_cast<std::size_t>(format.width);
  std::vector<double> numbers;
  // Fortran itself always writes the point under E, so a field without one may come from a writer in C.
  bool impliesPoints = format.letter == 'f';
  bool sawPoint = false;
  bool sawImpliedPoint = false;
  while (numbers.size() < total) {
    if (!file.nextRecord())
      file.fail(text("the file is truncated: it ends after ", numbers.size(), " of ", total, ' ', what));
    const std::size_t expected = std::min<std::size_t>(format.perLine, total - numbers.size());
    // Some writers part their numbers with blanks, and do not keep to the width that they state.
    const bool isParted = file.fieldCount() == expected;
    if (!isParted && file.line().size() < expected * width)
      file.fail(
          text("expected ", expected, ' ', what, " of ", width, " characters each; is the file truncated?"));
    if (numbers.empty()) impliesPoints |= file.line().find_last_not_of(" \t\r") + 1 >= expected * width;
    for (std::size_t k = 0; k < expected; ++k) {
      std::string field(isParted ? file.field(k) : file.line().substr(k * width, width));
      field.erase(std::remove(field.begin(), field.end(), ' '), field.end());
      const bool isScaled = format.scale != 0 && field.find_first_of("eEdD+-", 1) == std::string::npos;
      const double written = file.realOf(field);
      const bool hasPoint = field.find('.') != std::string::npos;
      const long implied = impliesPoints && !hasPoint && written != 0 ? format.decimals : 0;
      sawPoint |= hasPoint;
      sawImpliedPoint |= implied > 0;
      if (sawPoint && sawImpliedPoint && format.letter != 'f') {
        file.fail(text("some ", what,
                       " have a decimal point and some have none, which Fortran would divide by 1e",
                       format.decimals, "; write each with its point"));
      }
      const long shift = implied + (isScaled ? format.scale : 0);
      numbers.push_back(shift == 0 ? written : written / std::pow(10.0, shift));
    }
  }
  return numbers;
}

bool isTypeLine(const FieldReader& file) {
  if (file.fieldCount() < 4 || file.field(0).size() != 3 || !file.isInteger(1)) return false;
  const std::string type = lowerCase(file.field(0));
  return type.find_first_of("rcpiq") == 0 && type.find_first_of("suhzr", 1) == 1 &&
         type.find_first_of("ae", 2) == 2;
}

/// Stops on the line with the type, and says whether right-hand sides follow. Nothing if there is no such
/// line.
std::optional<bool> findTypeLine(FieldReader& file) {
  std::optional<bool> hasRightHandSides;
  // The title may be blank, or look like a comment.
  for (int record = 0; record < 3 && file.nextRecord(); ++record) {
    if (hasRightHandSides && isTypeLine(file)) return hasRightHandSides;
    hasRightHandSides.reset();
    if (file.fieldCount() >= 4 && file.isInteger(0))
      hasRightHandSides = file.fieldCount() > 4 && file.isInteger(4) && file.integer(4) > 0;
  }
  return std::nullopt;
}

}  // namespace

bool isHarwellBoeing(FieldReader& file, const Request& /*request*/) { return findTypeLine(file).has_value(); }

Entries readHarwellBoeing(FieldReader& file, const Request& request) {
  const bool hasRightHandSides = *findTypeLine(file);
  const std::string type = lowerCase(file.field(0));
  if (type[0] == 'c') file.fail("complex values are not supported");
  if (type[0] == 'q') file.fail("the values are in another file; save the matrix with its values");
  if (type[2] == 'e') file.fail("the matrix is a list of elements; save it assembled");
  const Symmetry symmetry = type[1] == 'z'                     ? Symmetry::skew
                            : type[1] == 's' || type[1] == 'h' ? Symmetry::symmetric
                                                               : Symmetry::general;
  const double count = file.whole(3);
  Entries matrix(file, request);
  matrix.state(file.whole(1), file.whole(2), count, 1, symmetry);

  const bool isPattern = type[0] == 'p';
  const bool readsVectors = hasRightHandSides && request.wantsVectors();
  if (request.wantsVectors() && !readsVectors && matrix.rows() == matrix.columns())
    file.fail("the file holds a matrix, and no right-hand side");
  file.nextRecord();
  const std::vector<std::string> written = formatsOn(file.line());
  const std::size_t needed = (isPattern ? 2 : 3) + (readsVectors ? 1 : 0);
  if (written.size() < needed)
    file.fail(text("expected ", needed, " Fortran formats; is the file truncated?"));
  std::vector<FortranFormat> formats(needed);
  for (std::size_t k = 0; k < needed; ++k) formats[k] = parseFormat(file, written[k]);

  Entries vectors(file, request);
  if (hasRightHandSides && (!file.nextRecord() || file.fieldCount() < 2))
    file.fail("expected the type and the number of the right-hand sides; is the file truncated?");
  if (readsVectors) {
    if (lowerCase(file.field(0)).find('f') != 0) file.fail("only full right-hand sides, of type F, are read");
    vectors.state(matrix.rows(), file.whole(1), matrix.rows() * file.whole(1), 1);
  }

  const std::vector<double> starts = readSection(file, formats[0], matrix.columns() + 1.0, "pointers");
  requireStarts(file, starts, matrix.columns(), static_cast<std::size_t>(count), 1);
  const std::vector<double> rows = readSection(file, formats[1], count, "indices");
  const std::vector<double> values =
      isPattern ? std::vector<double>(rows.size(), 1) : readSection(file, formats[2], count, "values");
  if (readsVectors) {
    vectors.addDense(
        readSection(file, formats.back(), 1.0 * vectors.rows() * vectors.columns(), "right-hand side values"),
        false);
    return vectors;
  }
  matrix.addCompressed(starts, rows, values, false, 1);
  return matrix;
}

}  // namespace Pommel::IO
