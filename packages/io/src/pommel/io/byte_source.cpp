#include "pommel/io/byte_source.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace Pommel::IO {
namespace {

template <class Number, class Bits>
double fromBits(Bits bits) {
  static_assert(sizeof(Number) == sizeof(Bits));
  Number number = 0;
  std::memcpy(&number, &bits, sizeof number);
  return static_cast<double>(number);
}

}  // namespace

double NumberType::decode(const char* data) const {
  const auto byteAt = [&](std::size_t k) {
    return static_cast<unsigned char>(data[isBigEndian ? k : bytes - 1 - k]);
  };
  std::uint64_t bits = kind == Kind::signedInteger && byteAt(0) >= 0x80 ? ~std::uint64_t{0} : 0;
  for (std::size_t k = 0; k < bytes; ++k) bits = bits << 8U | byteAt(k);
  if (kind == Kind::unsignedInteger) return static_cast<double>(bits);
  if (kind == Kind::signedInteger) return fromBits<std::int64_t>(bits);
  return bytes == sizeof(float) ? fromBits<float>(static_cast<std::uint32_t>(bits)) : fromBits<double>(bits);
}

std::string ByteSource::bytes(std::size_t count, const char* what) {
  std::string data(count, '\0');
  if (readSome(data.data(), count) < count) fail(text("the file is truncated: it ends in ", what));
  return data;
}

std::vector<double> ByteSource::numbers(long long count, NumberType type, const char* what) {
  constexpr long long batch = 1U << 13U;
  std::vector<double> values;
  for (long long done = 0; done < count; done += batch) {
    const std::string data = bytes(std::min(batch, count - done) * type.bytes, what);
    for (std::size_t at = 0; at < data.size(); at += type.bytes) values.push_back(type.decode(&data[at]));
  }
  return values;
}

}  // namespace Pommel::IO
