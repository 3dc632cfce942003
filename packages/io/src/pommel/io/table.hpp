#pragma once

#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace Pommel::IO {

/// Text or a number. A number is rounded for the terminal, and exact in CSV.
struct Cell {
  Cell() = default;
  Cell(std::string words) : shown(std::move(words)) {}
  Cell(const char* words) : shown(words) {}
  Cell(double value, int significantDigits = 4);
  template <class Integer, std::enable_if_t<std::is_integral_v<Integer>, int> = 0>
  Cell(Integer value) : shown(std::to_string(value)), number(shown) {}

  std::string shown;
  /// Empty for text.
  std::string number;
};

class Table {
 public:
  explicit Table(const std::vector<std::string>& headings) : rows_{{headings.begin(), headings.end()}} {}

  /// A short row is filled with empty cells.
  void addRow(std::vector<Cell> cells);

  /// For a terminal. Columns with numbers are aligned on the right.
  std::string aligned() const;

  /// One line, for a table that is printed while it grows. Row 0 holds the headings. The first column and
  /// those beyond `widths` are aligned on the left.
  std::string line(std::size_t row, const std::vector<std::size_t>& widths) const;

  /// RFC 4180 quoting. Text that a spreadsheet would run as a formula gets a leading apostrophe.
  std::string csv() const;

 private:
  std::vector<std::vector<Cell>> rows_;
};

}  // namespace Pommel::IO
