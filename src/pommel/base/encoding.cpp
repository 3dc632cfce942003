#include "pommel/base/encoding.hpp"

namespace Pommel {

std::string asUtf8(const std::string& bytes) {
  const bool little = bytes.rfind("\xFF\xFE", 0) == 0;
  if (!little && bytes.rfind("\xFE\xFF", 0) != 0) return bytes;
  const auto unit = [&](std::size_t at) {
    return 256U * static_cast<unsigned char>(bytes[at + (little ? 1 : 0)]) +
           static_cast<unsigned char>(bytes[at + (little ? 0 : 1)]);
  };
  std::string result;
  for (std::size_t at = 2; at + 1 < bytes.size(); at += 2) {
    unsigned code = unit(at);
    if (code / 0x400 == 0xD800 / 0x400 && at + 3 < bytes.size())
      code = 0x10000 + code % 0x400 * 0x400 + unit(at += 2) % 0x400;
    const unsigned trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    result += static_cast<char>((trailing == 0 ? 0 : 0xFF80U >> trailing) | code >> 6 * trailing);
    for (unsigned k = trailing; k-- > 0;) result += static_cast<char>(0x80U | (code >> 6 * k & 0x3FU));
  }
  return result;
}

}  // namespace Pommel
