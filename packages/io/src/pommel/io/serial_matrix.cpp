#include "pommel/io/serial_matrix.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "pommel/io/memory_budget.hpp"

namespace Pommel::IO {
namespace {

void sortRow(SerialMatrix& matrix, std::size_t begin, std::size_t end,
             std::vector<std::pair<int, double>>& scratch) {
  if (std::is_sorted(matrix.columns.data() + begin, matrix.columns.data() + end)) return;
  scratch.clear();
  for (std::size_t k = begin; k < end; ++k) scratch.emplace_back(matrix.columns[k], matrix.values[k]);
  std::stable_sort(scratch.begin(), scratch.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  for (std::size_t k = begin; k < end; ++k) {
    matrix.columns[k] = scratch[k - begin].first;
    matrix.values[k] = scratch[k - begin].second;
  }
}

}  // namespace

bool SerialMatrix::fitTo(long long rows, long long columnsWanted) {
  if (rows == rowCount && columnsWanted == columnCount) return true;
  if (sizeIsStated || rows < rowCount || columnsWanted < columnCount) return false;
  if (std::max(rows, columnsWanted) > std::numeric_limits<int>::max()) return false;
  rowCount = static_cast<int>(rows);
  columnCount = static_cast<int>(columnsWanted);
  offsets.resize(rows + 1, columns.size());
  return true;
}

SerialMatrix compress(int rowCount, int columnCount, const std::vector<Triplet>& triplets) {
  SerialMatrix matrix;
  matrix.rowCount = rowCount;
  matrix.columnCount = columnCount;
  std::vector<std::size_t>& offsets = matrix.offsets;
  offsets.assign(static_cast<std::size_t>(rowCount) + 1, 0);
  for (const Triplet& triplet : triplets) ++offsets[triplet.row + 1];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  reserveLarge(matrix.columns, triplets.size());
  reserveLarge(matrix.values, triplets.size());
  matrix.columns.resize(triplets.size());
  matrix.values.resize(triplets.size());
  for (const Triplet& triplet : triplets) {
    const std::size_t position = offsets[triplet.row]++;
    matrix.columns[position] = triplet.column;
    matrix.values[position] = triplet.value;
  }

  // Each offset now marks the end of its row.
  std::vector<std::pair<int, double>> scratch;
  std::size_t next = 0;
  std::size_t kept = 0;
  for (int row = 0; row < rowCount; ++row) {
    const std::size_t end = std::exchange(offsets[row], kept);
    sortRow(matrix, next, end, scratch);
    for (; next < end; ++next) {
      if (kept > offsets[row] && matrix.columns[kept - 1] == matrix.columns[next]) {
        matrix.values[kept - 1] += matrix.values[next];
      } else {
        matrix.columns[kept] = matrix.columns[next];
        matrix.values[kept++] = matrix.values[next];
      }
    }
  }
  offsets.back() = kept;
  matrix.columns.resize(kept);
  matrix.values.resize(kept);
  return matrix;
}

}  // namespace Pommel::IO
