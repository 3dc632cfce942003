#pragma once

#include "pommel/io/parse.hpp"
#include "scratch.hpp"

namespace Pommel::IO::Testing {

using testing::ElementsAre;
using Rows = std::vector<std::vector<double>>;

inline Rows dense(const SerialMatrix& matrix) {
  Rows rows(matrix.rowCount, std::vector<double>(matrix.columnCount));
  for (int i = 0; i < matrix.rowCount; ++i) {
    for (std::size_t k = matrix.offsets[i]; k < matrix.offsets[i + 1]; ++k)
      rows[i][matrix.columns[k]] = matrix.values[k];
  }
  return rows;
}

inline std::string replaced(std::string content, const std::string& from, const std::string& to) {
  for (auto at = content.find(from); at != std::string::npos; at = content.find(from, at + to.size())) {
    content.replace(at, from.size(), to);
  }
  return content;
}

inline std::string widened(const std::string& ascii, std::size_t width, bool bigEndian) {
  std::string wide(ascii.size() * width, '\0');
  for (std::size_t i = 0; i < ascii.size(); ++i) wide[i * width + (bigEndian ? width - 1 : 0)] = ascii[i];
  return wide;
}

/// What the tests save in every format. It is not symmetric, so a transposed reading shows.
inline const Rows sample{{4, 0, 0.25}, {0, -1.5, 0}, {2, 0, 8}};

class Reading : public Scratch {
 protected:
  static Rows systemIn(const std::string& file) {
    return dense(parseMatrix(file, Request{Request::Use::system}));
  }
  static std::vector<double> rhsIn(const std::string& file) {
    return parseArray(file, {Request::Use::rightHandSide, 3}).values;
  }
  Rows read(const std::string& content) const { return dense(parseMatrix(save(content))); }
  void refused(const std::string& content, const std::string& cause) const {
    expectError([&] { parseMatrix(save(content)); }, "K.mtx:" + cause);
  }
  /// Every cut from `shortest` bytes on must be noticed, except among the last `spare`.
  void expectCutsRefused(const std::string& content, std::size_t shortest = 0, std::size_t spare = 0,
                         std::size_t step = 1) const {
    for (std::size_t length = shortest; length + spare < content.size(); length += step) {
      SCOPED_TRACE(length);
      refused(content.substr(0, length), "");
    }
  }
};

}  // namespace Pommel::IO::Testing
