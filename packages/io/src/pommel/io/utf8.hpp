#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace Pommel::IO {

void appendUtf8(std::string& out, char32_t codePoint);

/// `bytes`, with U+FFFD in place of whatever is not valid UTF-8.
std::string validUtf8(std::string_view bytes);

/// Valid UTF-8 on one line: control characters become spaces.
std::string printable(std::string_view bytes);

/// Changes ASCII letters only.
std::string lowerCase(std::string_view words);

std::size_t characterCount(std::string_view utf8);

}  // namespace Pommel::IO
