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

enum class Role : char { content, blank, comment, punctuation, foreign };

constexpr std::array<Role, 256> roles = [] {
  std::array<Role, 256> table{};
  // 0x1A is the end-of-file mark of DOS.
  for (const unsigned char byte : std::string_view(" \t\v\f;\x1A")) table[byte] = Role::blank;
  table['%'] = table['#'] = Role::comment;
  table[','] = table['"'] = Role::punctuation;
  for (std::size_t byte = 0x80; byte < table.size(); ++byte) table[byte] = Role::foreign;
  return table;
}();

Role roleOf(char byte) { return roles[static_cast<unsigned char>(byte)]; }

/// A spreadsheet's "#N/A" or "#DIV/0!" stands for a number, and skipping it would lose an entry.
bool startsComment(std::string_view rest) {
  if (rest[0] == '"' && rest.size() > 1) rest.remove_prefix(1);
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

std::string_view without(std::string_view marks, std::string_view around) {
  around.remove_prefix(std::min(around.find_first_not_of(marks), around.size()));
  return around.substr(0, around.find_last_not_of(marks) + 1);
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
  bool hasPunctuation = false;
  const char* next = line_.data();
  const char* const end = next + line_.size();
  while (true) {
    while (next != end && roleOf(*next) == Role::blank) ++next;
    if (next == end || startsComment(std::string_view(next, end - next))) break;
    // A comment sign inside a field belongs to it: "5%" is not the number 5.
    const char* const start = next;
    for (; next != end && roleOf(*next) != Role::blank; ++next) {
      if (roleOf(*next) == Role::content) continue;
      isAscii &= roleOf(*next) != Role::foreign;
      hasPunctuation |= roleOf(*next) == Role::punctuation;
    }
    fields_.emplace_back(start, next - start);
  }
  hasPunctuation_ = hasPunctuation;
  isCommaSeparated_ = hasPunctuation && splitAtCommas();
  if (hasPunctuation && !isCommaSeparated_) dropPunctuation();
  return isAscii;
}

/// Takes the line as CSV, unless blanks part some numbers: then a comma is more likely inside one.
bool FieldReader::splitAtCommas() {
  const char* const end = fields_.back().data() + fields_.back().size();
  const std::string_view data(fields_[0].data(), end - fields_[0].data());
  std::vector<std::string_view> cells;
  bool isQuoted = false;
  std::size_t start = 0;
  for (std::size_t at = 0; at <= data.size(); ++at) {
    if (at < data.size() && data[at] == '"') isQuoted = !isQuoted;
    if (at < data.size() && (isQuoted || data[at] != ',')) continue;
    cells.push_back(without(" \t\"", data.substr(start, at - start)));
    if (cells.back().find_first_of(" \t;") != std::string_view::npos) return false;
    start = at + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  fields_ = std::move(cells);
  return true;
}

void FieldReader::dropPunctuation() {
  for (std::string_view& field : fields_)
    field = without("\"", field.substr(0, field.find_last_not_of(',') + 1));
  fields_.erase(std::remove(fields_.begin(), fields_.end(), std::string_view()), fields_.end());
}

void FieldReader::blankOut(std::string_view marks, std::size_t length) {
  std::string blanked(line_);
  for (std::size_t at = 0; at < std::min(length, blanked.size()); ++at) {
    if (marks.find(blanked[at]) != std::string_view::npos) blanked[at] = ' ';
  }
  blanked_ = std::move(blanked);
  line_ = blanked_;
  split();
}

bool FieldReader::mayBeOneNumber() const {
  if (!isCommaSeparated_ || fields_.size() != 2 ||
      fields_[0].data() + fields_[0].size() + 1 != fields_[1].data())
    return false;
  constexpr std::string_view digits = "0123456789";
  const std::string_view before = without("+-", fields_[0]);
  const std::string_view after = fields_[1];
  if (before.find_first_not_of(digits) != std::string_view::npos || after.find_first_of(digits) != 0)
    return false;
  const std::size_t point = after.find('.');
  return point == std::string_view::npos || (point == 3 && before.size() <= 3);
}

bool FieldReader::isInteger(std::size_t field) const {
  long long number = 0;
  return parsesAs(fields_[field], number);
}

bool FieldReader::isWord(std::size_t field) const {
  const std::string word = lowerCase(fields_[field]);
  return !word.empty() && word[0] >= 'a' && word[0] <= 'z' && word != "nan" && word != "na" &&
         word != "inf" && word != "infinity";
}

bool FieldReader::nextAnyLine() {
  if (!nextLine(line_)) {
    line_ = {};
    fields_.clear();
    hasPunctuation_ = isCommaSeparated_ = false;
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
    if (!fields_.empty()) return true;
  }
  return false;
}

/// "i,j value" cannot be a number with a decimal comma, so there every comma is a separator.
void FieldReader::recoverFields(std::size_t count, const char* meaning) {
  const bool hasGap = std::find(fields_.begin(), fields_.end(), std::string_view()) != fields_.end();
  if (fields_.size() == count && !hasGap) return;
  if (count == 1 && mayBeOneNumber()) refuse(without(" \t", line_));
  if (count == 3 && std::count(line_.begin(), line_.end(), ',') >= 2) {
    const std::string original(line_);
    blankOut(",");
    if (fields_.size() == count) return;
    line_ = blanked_ = original;
    split();
  }
  for (std::size_t field = 0; field < fields_.size(); ++field) real(field);
  fail(text("expected ", meaning, ", but found ", fields_.size(),
            fields_.size() == 1 ? " number: " : " numbers: ", excerpt(line_),
            fields_.size() < count ? "; is the file truncated?" : ""));
}

double FieldReader::realOf(std::string_view digits) const {
  double value = 0;
  return parsesAs(digits, value) && std::isfinite(value) ? value : unusualReal(digits);
}

double FieldReader::unusualReal(std::string_view field) const {
  if (field.empty()) fail("a number is missing: its place is empty");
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
  } else if (startsAsNumber && field.find('.') < field.find(',') && field.find(',') < field.rfind('.')) {
    cause = ": part the numbers of a line with commas or with blanks, not with both";
  } else if (startsAsNumber && field.find(',') != std::string_view::npos) {
    cause =
        ": decimal commas are not read; write a decimal point, no thousands separator, and blanks between "
        "numbers";
  }
  fail(text(excerpt(field), " is not a number", cause));
}

long long FieldReader::integer(std::size_t field) const {
  constexpr long long largest = 1LL << 62U;
  long long number = 0;
  if (parsesAs(fields_[field], number) && number <= largest && number >= -largest) return number;
  const double value = real(field);
  if (value != std::trunc(value)) fail(text(excerpt(fields_[field]), " is not a whole number"));
  if (std::abs(value) > 0x1p62) fail(text(excerpt(fields_[field]), " is too large"));
  return static_cast<long long>(value);
}

}  // namespace Pommel::IO
