#pragma once

#include <string>
#include <vector>

#include "pommel/io/serial_matrix.hpp"

namespace Pommel::IO {

/// The block (row, column), counted from 0, is `factor` times the file's matrix or its transpose.
struct BlockFile {
  int row = 0;
  int column = 0;
  std::string path;
  bool transposed = false;
  double factor = 1;
};

struct JoinedBlocks {
  SerialMatrix matrix;
  std::vector<int> blockSizes;
  std::vector<std::string> warnings;
};

/// A square matrix with square diagonal blocks. Blocks without a file are zero. With `mirror`, a diagonal
/// block of which the file holds one triangle is completed.
JoinedBlocks joinBlocks(const std::vector<BlockFile>& files, bool mirror = false);

}  // namespace Pommel::IO
