#include "pommel/base/error.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace Pommel {
namespace {

bool sameLetter(unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); }

std::size_t editDistance(const std::string& from, const std::string& to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replace = diagonal + (sameLetter(letter, to[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string joined(const std::vector<std::string>& words, const std::string& separator) {
  std::string result;
  for (std::size_t i = 0; i < words.size(); ++i) result += (i == 0 ? "" : separator) + words[i];
  return result;
}

std::string unknownName(const std::string& kind, const std::string& name,
                        const std::vector<std::string>& known) {
  std::string message = text("unknown ", kind, " \"", name, "\".");
  if (known.empty()) return message;
  const std::string& nearest = *std::min_element(
      known.begin(), known.end(),
      [&](const auto& a, const auto& b) { return editDistance(name, a) < editDistance(name, b); });
  if (2 * editDistance(name, nearest) <= std::max(name.size(), nearest.size())) {
    message += text(" Did you mean \"", nearest, "\"?");
  }
  return text(message, " Allowed: ", joined(known), ".");
}

}  // namespace Pommel
