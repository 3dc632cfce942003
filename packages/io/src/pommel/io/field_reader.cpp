#include "pommel/io/field_reader.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "pommel/base/error.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

enum class Role : char { content, blank, comment, foreign };

constexpr std::array<Role, 256> roles = [] {
  std::array<Role, 256> table{};
  // 0x1A is the end-of-file mark of DOS.
  for (const unsigned char byte : std::string_view(" \t\v\f;\x1A")) table[byte] = Role::blank;
  table['%'] = table['#'] = Role::comment;
  for (std::size_t byte = 0x80; byte < table.size(); ++byte) table[byte] = Role::foreign;
  return table;
}();

Role roleOf(char byte) { return roles[static_cast<unsigned char>(byte)]; }

/// A spreadsheet's "#N/A" or "#DIV/0!" stands for a number, and skipping it would lose an entry.
bool startsComment(std::string_view rest) {
  if (roleOf(rest[0]) != Role::comment) return false;
  const auto isCapital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
  return rest[0] != '#' || rest.size() < 3 || !isCapital(rest[1]) || !(isCapital(rest[2]) || rest[2] == '/');
}

/// Replaces byte-order marks, and the spaces and minus signs of word processors.
std::string withAsciiPunctuation(std::string_view line) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> lookalikes{{
      {"\xEF\xBB\xBF", ""},
      {"\xE2\x80\x8B", ""},
      {"\xC2\xA0", " "},
      {"\xE2\x80\xAF", " "},
      {"\xE3\x80\x80", " "},
      {"\xE2\x88\x92", "-"},
  }};
  std::string result;
  while (!line.empty()) {
    const auto* match = std::find_if(lookalikes.begin(), lookalikes.end(), [line](const auto& lookalike) {
      return line.substr(0, lookalike.first.size()) == lookalike.first;
    });
    result += match != lookalikes.end() ? match->second : line.substr(0, 1);
    line.remove_prefix(match != lookalikes.end() ? match->first.size() : 1);
  }
  return result;
}

/// Without a leading +, and with e for Fortran's D, or for the letter it omits from a three-digit exponent.
std::string inCNotation(std::string_view field) {
  if (field.size() > 1 && field[0] == '+' && field[1] != '-') field.remove_prefix(1);
  std::string number(field);
  const std::size_t letter = number.find_first_of("dDeE");
  const std::size_t sign = number.find_last_of("+-");
  if (letter != std::string::npos) {
    number[letter] = 'e';
  } else if (sign != std::string::npos && sign + 4 == number.size() && number.find('.') < sign) {
    number.insert(sign, 1, 'e');
  }
  return number;
}

template <class Number>
bool parsesAs(std::string_view field, Number& value) {
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
  return error == std::errc() && end == field.data() + field.size();
}

}  // namespace

std::string excerpt(std::string_view bytes) {
  constexpr std::size_t longest = 60;
  return text('"', printable(bytes.substr(0, longest)), bytes.size() > longest ? "...\"" : "\"");
}

/// Returns whether the fields are all ASCII.
bool FieldReader::split() {
  fields_.clear();
  bool isAscii = true;
  const char* next = line_.data();
  const char* const end = next + line_.size();
  while (true) {
    while (next != end && roleOf(*next) == Role::blank) ++next;
    if (next == end || startsComment(std::string_view(next, end - next))) return isAscii;
    // A comment sign inside a field belongs to it: "5%" is not the number 5.
    const char* const start = next;
    for (; next != end && roleOf(*next) != Role::blank; ++next) isAscii &= roleOf(*next) != Role::foreign;
    fields_.emplace_back(start, next - start);
  }
}

bool FieldReader::nextAnyLine() {
  if (!nextLine(line_)) {
    line_ = {};
    fields_.clear();
    return false;
  }
  if (!split() || fields_.empty()) {
    rewritten_ = withAsciiPunctuation(line_);
    line_ = rewritten_;
    split();
  }
  return true;
}

bool FieldReader::nextRecord() {
  while (nextAnyLine()) {
    const bool isEmptyCsvRow = !fields_.empty() && line_.find_first_not_of(", ") == std::string_view::npos;
    if (!fields_.empty() && !isEmptyCsvRow) return true;
  }
  return false;
}

/// "i,j,value" cannot be a number with a decimal comma, so there the commas are separators.
void FieldReader::recoverFields(std::size_t count, const char* meaning) {
  if (count == 3 && std::count(line_.begin(), line_.end(), ',') >= 2) {
    const std::string_view original = line_;
    withoutCommas_ = original;
    std::replace(withoutCommas_.begin(), withoutCommas_.end(), ',', ' ');
    line_ = withoutCommas_;
    split();
    if (fields_.size() == count) return;
    line_ = original;
    split();
  }
  for (std::size_t field = 0; field < fields_.size(); ++field) real(field);
  fail(text("expected ", meaning, ", but found ", fields_.size(),
            fields_.size() == 1 ? " number: " : " numbers: ", excerpt(line_),
            fields_.size() < count ? "; is the file truncated?" : ""));
}

double FieldReader::real(std::size_t field) const {
  double value = 0;
  return parsesAs(fields_[field], value) && std::isfinite(value) ? value : unusualReal(fields_[field]);
}

double FieldReader::unusualReal(std::string_view field) const {
  const std::string number = inCNotation(field);
  double value = 0;
  const auto [end, error] = std::from_chars(number.data(), number.data() + number.size(), value);
  if (end != number.data() + number.size()) refuse(field);
  // from_chars does not tell underflow, which is harmless, from overflow.
  if (error == std::errc::result_out_of_range) value = std::strtod(number.c_str(), nullptr);
  if (!std::isfinite(value)) fail(text(excerpt(field), " is not a finite number in double precision"));
  return value;
}

void FieldReader::refuse(std::string_view field) const {
  const bool startsAsNumber = field.find_first_of("0123456789") <= 2;
  const char* cause = "";
  if (field.find('\0') != std::string_view::npos) {
    cause = ": the file holds binary data";
  } else if (startsAsNumber && (field.back() == 'i' || field.back() == 'j' || field.front() == '(')) {
    cause = ": complex values are not supported";
  } else if (startsAsNumber && field.find(',') != std::string_view::npos) {
    cause =
        ": decimal commas are not read; write a decimal point, no thousands separator, and blanks between "
        "numbers";
  }
  fail(text(excerpt(field), " is not a number", cause));
}

long long FieldReader::integer(std::size_t field) const {
  long long whole = 0;
  if (parsesAs(fields_[field], whole)) return whole;
  const double value = real(field);
  if (value != std::trunc(value)) fail(text(excerpt(fields_[field]), " is not a whole number"));
  if (std::abs(value) > 0x1p62) fail(text(excerpt(fields_[field]), " is too large"));
  return static_cast<long long>(value);
}

}  // namespace Pommel::IO
