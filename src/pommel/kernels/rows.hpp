#pragma once

#include <algorithm>
#include <limits>
#include <utility>

#include "pommel/base/array.hpp"
#include "pommel/base/error.hpp"

namespace Pommel {

/// Compressed sparse rows on the host. A row's entries have distinct columns, in any order.
template <class Value>
struct BasicRows {
  HostArray<int> starts;
  HostArray<int> columns;
  HostArray<Value> values;

  int count() const { return static_cast<int>(starts.extent(0)) - 1; }
  int entryCount() const { return starts(count()); }
  int entryCount(const Piece& piece) const { return starts(piece.end) - starts(piece.begin); }
  int length(int row) const { return starts(row + 1) - starts(row); }

  /// Calls `visit(column, value)` for each entry of a row.
  template <class Visitor>
  void visit(int row, const Visitor& visit) const {
    const int* column = columns.data();
    const Value* value = values.data();
    for (int k = starts(row), end = starts(row + 1); k < end; ++k) visit(column[k], value[k]);
  }
};
using Rows = BasicRows<double>;

constexpr std::size_t mostEntries = std::numeric_limits<int>::max();

inline void requireCountable(std::size_t entries) {
  if (entries > mostEntries) throw Error("a matrix has over 2^31 - 1 entries on one rank: use more ranks");
}

/// The rows of all parts, one part after the other. A row may have several values for each column.
template <class Value>
BasicRows<Value> concatenated(const std::vector<BasicRows<Value>>& parts) {
  if (parts.size() == 1) return parts.front();
  std::vector<HostArray<int>> columns;
  std::vector<HostArray<Value>> values;
  std::size_t rowCount = 0;
  for (const BasicRows<Value>& part : parts) {
    columns.push_back(part.columns);
    values.push_back(part.values);
    rowCount += part.count();
  }
  const auto starts = allocate<HostArray<int>>(rowCount + 1);
  int* start = starts.data();
  *start = 0;
  for (const BasicRows<Value>& part : parts) {
    const int first = *start;
    requireCountable(std::size_t{1} * first + part.entryCount());
    for (int i = 1; i <= part.count(); ++i) *++start = first + part.starts(i);
  }
  return {starts, concatenated(columns), concatenated(values)};
}

/// The rows that `write(piece)` returns for each thread's piece.
template <class Write>
auto rowsInPieces(int rowCount, const Write& write) {
  return concatenated(Pieces(rowCount).collect(write));
}

/// Writes rows one after the other, without knowing their total size.
template <class Value>
class BasicRowWriter {
 public:
  BasicRowWriter(int rowCount, std::size_t expectedEntries) {
    rows_.starts = allocate<HostArray<int>>(rowCount + 1);
    rows_.starts(0) = 0;
    resize(std::min(expectedEntries, mostEntries));
  }

  /// Makes room for `more` calls of `push`.
  void reserve(int more) {
    if (static_cast<std::size_t>(size_) + more > rows_.columns.extent(0)) grow(more);
  }
  void push(int column, Value value) {
    columns_[size_] = column;
    values_[size_++] = value;
  }
  /// Without a branch. It needs room either way.
  void pushIf(bool wanted, int column, Value value) {
    columns_[size_] = column;
    values_[size_] = value;
    size_ += wanted ? 1 : 0;
  }
  void endRow() { rows_.starts(++row_) = static_cast<int>(size_); }
  int rowCount() const { return row_; }
  /// Whether an ended row holds just these entries, with `shift` added to their columns.
  bool rowEquals(int row, int size, const int* columns, int shift, const Value* values) const {
    const int start = rows_.starts(row);
    if (rows_.starts(row + 1) - start != size) return false;
    for (int k = 0; k < size; ++k) {
      if (columns_[start + k] != columns[k] + shift || values_[start + k] != values[k]) return false;
    }
    return true;
  }
  bool hasOpenRow() const { return size_ > rows_.starts(row_); }
  /// Gives up the rows that were ended.
  BasicRows<Value> finish() {
    const BasicRows<Value> rows = std::exchange(rows_, {});
    return {truncated(rows.starts, row_ + 1), truncated(rows.columns, size_), truncated(rows.values, size_)};
  }

 private:
  void grow(int more) {
    const std::size_t needed = static_cast<std::size_t>(size_) + more;
    requireCountable(needed);
    const double remainingShare = std::clamp(1.25 * rows_.count() / (row_ + 1.0), 1.5, 8.0);
    resize(std::min(static_cast<std::size_t>(remainingShare * static_cast<double>(needed)), mostEntries));
  }
  void resize(std::size_t capacity) {
    const auto columns = allocate<HostArray<int>>(capacity);
    const auto values = allocate<HostArray<Value>>(capacity);
    std::copy_n(columns_, size_, columns.data());
    std::copy_n(values_, size_, values.data());
    rows_.columns = columns;
    rows_.values = values;
    columns_ = columns.data();
    values_ = values.data();
  }

  BasicRows<Value> rows_;
  int* columns_ = nullptr;
  Value* values_ = nullptr;
  /// Not an int, which every store of a column might alias.
  std::ptrdiff_t size_ = 0;
  int row_ = 0;
};
using RowWriter = BasicRowWriter<double>;

/// Sums the contributions to one row.
class RowAccumulator {
 public:
  explicit RowAccumulator(int columnCount)
      : sums_(columnCount), lastRow_(columnCount, -1), list_(columnCount + 1) {}

  /// The state of the row being summed, as a local object that the compiler can keep in registers.
  class Row {
   public:
    explicit Row(RowAccumulator& owner)
        : sums_(owner.sums_.data()), lastRow_(owner.lastRow_.data()), list_(owner.list_.data()) {}
    void add(int column, double value) {
      sums_[column] += value;
      // Without a branch, which would be mispredicted for most new columns.
      list_[size_] = column;
      size_ += std::exchange(lastRow_[column], row_) != row_ ? 1 : 0;
    }
    /// Ends the row in `writer`, and leaves the accumulator empty.
    void flush(RowWriter& writer) {
      writer.reserve(size_);
      for (int k = 0; k < size_; ++k) writer.push(list_[k], std::exchange(sums_[list_[k]], 0));
      writer.endRow();
      size_ = 0;
      ++row_;
    }

   private:
    double* sums_;
    int* lastRow_;
    int* list_;
    int size_ = 0;
    int row_ = 0;
  };

 private:
  Values sums_;
  Buffer<int> lastRow_;
  Buffer<int> list_;
};

}  // namespace Pommel
