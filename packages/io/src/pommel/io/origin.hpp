#pragma once

#include <string>

#include "pommel/base/error.hpp"

namespace Pommel::IO {

/// Where data come from, for the start of a message.
class Origin {
 public:
  Origin() = default;
  Origin(const Origin&) = delete;
  Origin& operator=(const Origin&) = delete;
  virtual ~Origin() = default;

  /// The file, and the line or the member that is being read.
  virtual std::string place() const = 0;
  /// An upper bound on the length of the data; infinite for a pipe.
  virtual double mostBytes() const = 0;

  [[noreturn]] void fail(const std::string& message) const { throw Error(place() + ": " + message); }

  /// Fails unless the data are long enough for `count` entries of at least `bytesEach`.
  void requireRoom(double count, double bytesEach) const {
    if (count * bytesEach <= mostBytes()) return;
    fail(text("the header claims ", wholeNumber(count),
              " entries, more than the file can hold; is it truncated?"));
  }

 private:
  static unsigned long long wholeNumber(double count) {
    return static_cast<unsigned long long>(count < 1e19 ? count : 1e19);
  }
};

/// Deflate shrinks no data by more than this factor.
constexpr double largestDeflateRatio = 1032;

}  // namespace Pommel::IO
