#include "pommel/io/utf8.hpp"

#include <algorithm>
#include <array>

namespace Pommel::IO {
namespace {

constexpr char32_t replacement = 0xFFFD;

bool isContinuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; }

/// Removes the first character from `bytes`, or one byte if it starts none.
char32_t takeCodePoint(std::string_view& bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  bytes.remove_prefix(1);
  if (lead < 0x80) return lead;
  if (lead < 0xC2 || lead > 0xF4) return replacement;
  const std::size_t extra = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
  char32_t codePoint = lead & (0x3FU >> extra);
  for (std::size_t i = 0; i < extra; ++i) {
    if (i >= bytes.size() || !isContinuation(bytes[i])) return replacement;
    codePoint = codePoint << 6U | (static_cast<unsigned char>(bytes[i]) & 0x3FU);
  }
  bytes.remove_prefix(extra);
  constexpr std::array<char32_t, 4> leastOfLength{0, 0x80, 0x800, 0x10000};
  return codePoint < leastOfLength[extra] ? replacement : codePoint;
}

}  // namespace

void appendUtf8(std::string& out, char32_t codePoint) {
  // XML forbids U+FFFE and U+FFFF as well as the surrogates.
  if ((codePoint >= 0xD800 && codePoint <= 0xDFFF) || codePoint == 0xFFFE || codePoint == 0xFFFF ||
      codePoint > 0x10FFFF) {
    codePoint = replacement;
  }
  const unsigned extra = codePoint < 0x80 ? 0 : codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> lead{0, 0xC0, 0xE0, 0xF0};
  out += static_cast<char>(lead[extra] | codePoint >> (6 * extra));
  for (unsigned i = extra; i-- > 0;) out += static_cast<char>(0x80U | (codePoint >> (6 * i) & 0x3FU));
}

std::string validUtf8(std::string_view bytes) {
  std::string out;
  while (!bytes.empty()) appendUtf8(out, takeCodePoint(bytes));
  return out;
}

std::string printable(std::string_view bytes) {
  std::string out;
  while (!bytes.empty()) {
    const char32_t codePoint = takeCodePoint(bytes);
    appendUtf8(out, codePoint < 0x20 || (codePoint >= 0x7F && codePoint < 0xA0) ? U' ' : codePoint);
  }
  return out;
}

std::string lowerCase(std::string_view words) {
  std::string lower(words);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::size_t characterCount(std::string_view utf8) {
  return utf8.size() - std::count_if(utf8.begin(), utf8.end(), isContinuation);
}

}  // namespace Pommel::IO
