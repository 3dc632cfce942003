#pragma once

#include <cstddef>
#include <vector>

namespace Pommel::IO {

/// Compressed rows with 0-based columns, ascending in each row.
struct SerialMatrix {
  int rowCount = 0;
  int columnCount = 0;
  std::vector<std::size_t> offsets{0};
  std::vector<int> columns;
  std::vector<double> values;
  /// False for bare triplets, whose matrix may go on with empty rows and columns.
  bool sizeIsStated = true;

  /// Whether this is a matrix of the given size, after adding empty rows and columns if that is allowed.
  bool fitTo(long long rows, long long columnsWanted);
};

/// Dense, column after column.
struct SerialArray {
  int rowCount = 0;
  int columnCount = 0;
  std::vector<double> values;
};

struct Triplet {
  int row;
  int column;
  double value;
};

/// Duplicates are summed in the order given.
SerialMatrix compress(int rowCount, int columnCount, const std::vector<Triplet>& triplets);

}  // namespace Pommel::IO
