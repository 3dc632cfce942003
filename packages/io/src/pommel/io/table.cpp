#include "pommel/io/table.hpp"

#include <algorithm>
#include <iomanip>

#include "pommel/base/error.hpp"
#include "pommel/io/json.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::IO {
namespace {

std::string csvField(const Cell& cell) {
  if (!cell.number.empty()) return cell.number;
  std::string words = validUtf8(cell.shown);
  if (words.find_first_of("=+-@\t\r") == 0) words.insert(0, 1, '\'');
  if (words.find_first_of(",;\"\n\r\t") == std::string::npos) return words;
  return text(std::quoted(words, '"', '"'));
}

std::string padded(const Cell& cell, std::size_t width, bool toTheRight) {
  const std::string shown = printable(cell.shown);
  const std::string padding(width - std::min(width, characterCount(shown)), ' ');
  return (toTheRight ? padding + shown : shown + padding) + "  ";
}

}  // namespace

Cell::Cell(double value, int significantDigits)
    : shown(text(std::setprecision(significantDigits), value)), number(shortestDecimal(value)) {}

void Table::addRow(std::vector<Cell> cells) {
  if (cells.size() > rows_[0].size()) throw std::logic_error("a table row has more cells than headings");
  cells.resize(rows_[0].size());
  rows_.push_back(std::move(cells));
}

std::string Table::aligned() const {
  std::vector<std::string> lines(rows_.size());
  for (std::size_t column = 0; column < rows_[0].size(); ++column) {
    std::size_t width = 0;
    bool hasNumbers = false;
    for (const auto& row : rows_) {
      width = std::max(width, characterCount(printable(row[column].shown)));
      hasNumbers = hasNumbers || !row[column].number.empty();
    }
    for (std::size_t i = 0; i < rows_.size(); ++i) lines[i] += padded(rows_[i][column], width, hasNumbers);
  }
  for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
  return joined(lines, "\n") + '\n';
}

std::string Table::line(std::size_t row, const std::vector<std::size_t>& widths) const {
  std::string result;
  for (std::size_t column = 0; column < rows_[row].size(); ++column)
    result += padded(rows_[row][column], column < widths.size() ? widths[column] : 0, column > 0);
  return result.erase(result.find_last_not_of(' ') + 1) + '\n';
}

std::string Table::csv() const {
  std::string out;
  for (const auto& row : rows_) {
    for (const Cell& cell : row) {
      if (&cell != row.data()) out += ',';
      out += csvField(cell);
    }
    out += '\n';
  }
  return out;
}

}  // namespace Pommel::IO
