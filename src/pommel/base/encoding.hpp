#pragma once

#include <string>

namespace Pommel {

/// UTF-16 with a byte-order mark becomes UTF-8; anything else stays as it is.
std::string asUtf8(const std::string& bytes);

}  // namespace Pommel
