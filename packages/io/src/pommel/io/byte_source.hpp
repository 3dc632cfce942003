#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "pommel/io/origin.hpp"

namespace Pommel::IO {

/// How one number is stored.
struct NumberType {
  enum class Kind { real, signedInteger, unsignedInteger };

  Kind kind;
  /// 4 or 8 for a real number; 1, 2, 4 or 8 for an integer.
  std::size_t bytes;
  bool isBigEndian;

  double decode(const char* data) const;
};

/// Binary data, read once from front to back.
class ByteSource : public Origin {
 public:
  /// Fewer than `count` bytes only at the end.
  virtual std::size_t readSome(char* data, std::size_t count) = 0;

  /// These fail if the data end early. `what` names the missing part.
  std::string bytes(std::size_t count, const char* what);
  /// Memory grows with the numbers that are there, whatever `count` claims.
  std::vector<double> numbers(long long count, NumberType type, const char* what);
};

}  // namespace Pommel::IO
