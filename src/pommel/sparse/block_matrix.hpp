#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

using Blocks = std::vector<std::vector<MatrixPtr>>;

/// The fields `first` to `last`, both included.
struct FieldRange {
  int first;
  int last;
};

/// A square matrix of sparse blocks. On each rank its vectors hold one field after the other.
class BlockMatrix : public Operator {
 public:
  /// Collective. Blocks without entries become null.
  BlockMatrix(const std::vector<Layout>& fields, Blocks blocks);

  int fieldCount() const { return static_cast<int>(fields_.size()); }
  const std::vector<Layout>& fields() const { return fields_; }
  const Layout& field(int i) const { return fields_[i]; }
  const Blocks& blocks() const { return blocks_; }
  const MatrixPtr& block(int i, int j) const { return blocks_[i][j]; }
  /// The block, with an empty matrix in place of null. Collective.
  MatrixPtr blockOrEmpty(int i, int j) const;
  bool coupled(int i, int j) const { return !block(i, j).is_null() || !block(j, i).is_null(); }
  Count globalEntryCount() const;

  /// Where field i starts in a rank's vector.
  int offset(int i) const { return offsets_[i]; }
  template <class Array>
  Array part(const Array& x, int i) const {
    return slice(x, offsets_[i], offsets_[i + 1]);
  }
  template <class Array>
  Array part(const Array& x, FieldRange range) const {
    return slice(x, offsets_[range.first], offsets_[range.last + 1]);
  }

  void act(const ConstVector& x, const Vector& y) const override;
  /// Sets field i of y to the product with some columns of its blocks, or `adds` that to it.
  void multiplyRow(int i, FieldRange columns, const ConstVector& x, bool adds, const Vector& y) const;

 private:
  std::vector<Layout> fields_;
  Blocks blocks_;
  std::vector<int> offsets_;
};
using BlockMatrixPtr = RCP<const BlockMatrix>;

Blocks zeroBlocks(int fieldCount);
BlockMatrixPtr singleBlock(const MatrixPtr& a);
/// The listed fields, in that order.
BlockMatrixPtr selectFields(const BlockMatrix& k, const std::vector<int>& fields);

/// A copy with arrays of its own.
BlockMatrixPtr withoutStoredZeros(const BlockMatrix& k);

/// Renumbers labels below `limit` so that none is unused, and returns their number. Collective.
int compactLabels(const Comm& comm, Buffer<int>& labels, int limit);
/// A copy of A in blocks, without its stored zeros. Within a field, rows keep their order and their sites.
BlockMatrixPtr split(const Matrix& a, const Buffer<int>& labels, int fieldCount);

struct SplitMatrix {
  BlockMatrixPtr blocks;
  /// The entries that were left out of the fixed columns.
  BlockMatrixPtr fixedColumns;
};
/// The same in one pass over a matrix in any other blocks. A `fixed` row keeps its diagonal entry, or gets a
/// 1 there, and its column keeps no other. `fields` are the layouts that `layoutsFor` gives.
SplitMatrix split(const BlockMatrix& source, const Buffer<int>& labels, const std::vector<Layout>& fields,
                  const Buffer<char>& fixed);
std::vector<Layout> layoutsFor(const Comm& comm, const Buffer<int>& labels, int fieldCount);

/// K with the patterns of `earlier` where those are the same, and with its blocks where the values are too.
/// Whatever was computed from those is then found again.
BlockMatrixPtr sharedWith(const BlockMatrix& k, const BlockMatrix& earlier);

/// One matrix from a rectangular table of blocks.
MatrixPtr joinBlocks(const std::vector<Layout>& rows, const std::vector<Layout>& columns,
                     const Blocks& blocks);
MatrixPtr joinBlocks(const BlockMatrix& k);

}  // namespace Pommel
