#pragma once

#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace Pommel {

/// Bad input or usage. Pommel throws it with the same message on every rank.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The arguments as a stream would print them, one after the other.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream out;
  (out << ... << parts);
  return out.str();
}

std::string joined(const std::vector<std::string>& words, const std::string& separator = ", ");

/// The message for a misspelt name: it suggests the nearest known one and lists them all.
std::string unknownName(const std::string& kind, const std::string& name,
                        const std::vector<std::string>& known);

}  // namespace Pommel
