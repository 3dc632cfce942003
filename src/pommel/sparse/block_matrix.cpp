#include "pommel/sparse/block_matrix.hpp"

#include <numeric>

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

std::vector<int> localOffsets(const std::vector<Layout>& fields) {
  std::vector<int> offsets{0};
  for (const Layout& field : fields) offsets.push_back(offsets.back() + field.size());
  return offsets;
}

Layout joinedLayout(const std::vector<Layout>& fields) {
  return fields.size() == 1 ? fields.front() : Layout(fields.front().comm(), localOffsets(fields).back());
}

/// The id in the concatenated layout of an unknown of one field.
GlobalOrdinal concatenatedId(const std::vector<Layout>& fields, int field, GlobalOrdinal id) {
  const int rank = fields[field].owner(id);
  GlobalOrdinal result = id - fields[field].offsets()[rank];
  for (int f = 0; f < static_cast<int>(fields.size()); ++f)
    result += fields[f].offsets()[f < field ? rank + 1 : rank];
  return result;
}

}  // namespace

BlockMatrix::BlockMatrix(const std::vector<Layout>& fields, Blocks blocks)
    : Operator("block matrix", joinedLayout(fields)),
      fields_(fields),
      blocks_(std::move(blocks)),
      offsets_(localOffsets(fields)) {
  for (auto& row : blocks_) {
    for (MatrixPtr& entry : row) {
      if (!entry.is_null() && entry->globalEntryCount() == 0) entry = Teuchos::null;
    }
  }
}

MatrixPtr BlockMatrix::blockOrEmpty(int i, int j) const {
  return block(i, j).is_null() ? emptyMatrix(field(i), field(j)) : block(i, j);
}

Count BlockMatrix::globalEntryCount() const {
  Count count = 0;
  for (const auto& row : blocks_) {
    for (const MatrixPtr& entry : row) count += entry.is_null() ? 0 : entry->globalEntryCount();
  }
  return count;
}

void BlockMatrix::act(const ConstVector& x, const Vector& y) const {
  for (int i = 0; i < fieldCount(); ++i) multiplyRow(i, {0, fieldCount() - 1}, x, false, y);
}

void BlockMatrix::multiplyRow(int i, FieldRange columns, const ConstVector& x, bool adds,
                              const Vector& y) const {
  const Vector out = part(y, i);
  for (int j = columns.first; j <= columns.last; ++j) {
    if (!block(i, j).is_null())
      block(i, j)->multiplyAdd(1, part(x, j), std::exchange(adds, true) ? 1 : 0, out, out);
  }
  if (!adds) fill(out, 0);
}

Blocks zeroBlocks(int fieldCount) {
  return {static_cast<std::size_t>(fieldCount), std::vector<MatrixPtr>(fieldCount)};
}

BlockMatrixPtr singleBlock(const MatrixPtr& a) {
  return make<BlockMatrix>(std::vector{a->rows()}, Blocks{{a}});
}

BlockMatrixPtr selectFields(const BlockMatrix& k, const std::vector<int>& fields) {
  std::vector<Layout> layouts;
  Blocks blocks;
  for (const int i : fields) {
    layouts.push_back(k.field(i));
    blocks.emplace_back();
    for (const int j : fields) blocks.back().push_back(k.block(i, j));
  }
  return make<BlockMatrix>(layouts, std::move(blocks));
}

BlockMatrixPtr withoutStoredZeros(const BlockMatrix& k) {
  Blocks blocks = k.blocks();
  for (auto& row : blocks) {
    for (MatrixPtr& block : row) block = block.is_null() ? block : withoutStoredZeros(*block);
  }
  return make<BlockMatrix>(k.fields(), std::move(blocks));
}

int compactLabels(const Comm& comm, Buffer<int>& labels, int limit) {
  std::vector<double> occurs(limit);
  for (const int label : labels) occurs[label] = 1;
  maxAll(comm, occurs.data(), limit);
  std::vector<int> number(limit + 1);
  for (int label = 0; label < limit; ++label)
    number[label + 1] = number[label] + static_cast<int>(occurs[label]);
  for (int& label : labels) label = number[label];
  return number.back();
}

BlockMatrixPtr sharedWith(const BlockMatrix& k, const BlockMatrix& earlier) {
  Blocks blocks = k.blocks();
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int g = 0; g < k.fieldCount(); ++g) {
      MatrixPtr& block = blocks[f][g];
      const MatrixPtr& before = earlier.block(f, g);
      if (block.is_null() || before.is_null() || !before->pattern()->equals(*block->pattern())) continue;
      const double* values = block->entries().values.data();
      const bool same =
          std::equal(values, values + block->entries().entryCount(), before->entries().values.data());
      block = onEveryRank(k.comm(), same) ? before : make<const Matrix>(*before, block->entries().values);
    }
  }
  return make<BlockMatrix>(k.fields(), std::move(blocks));
}

MatrixPtr joinBlocks(const std::vector<Layout>& rows, const std::vector<Layout>& columns,
                     const Blocks& blocks) {
  const Layout allRows = joinedLayout(rows);
  const Layout allColumns = joinedLayout(columns);
  const std::vector<int> offsets = localOffsets(columns);
  const int width = static_cast<int>(columns.size());
  GlobalIds ids;
  for (const auto& row : blocks) {
    for (int g = 0; g < width; ++g) {
      if (row[g].is_null()) continue;
      for (const GlobalOrdinal id : row[g]->halo().ghosts()) ids.push_back(concatenatedId(columns, g, id));
    }
  }
  const GhostList ghosts(allColumns, std::move(ids));
  Rows all{allocate<HostArray<int>>(allRows.size() + 1), {}, {}};
  std::size_t entryCount = all.starts(0) = 0;
  for (std::size_t f = 0, row = 0; f < rows.size(); ++f) {
    for (int i = 0; i < rows[f].size(); ++i) {
      for (const MatrixPtr& block : blocks[f]) entryCount += block.is_null() ? 0 : block->entries().length(i);
      all.starts(++row) = static_cast<int>(entryCount);
    }
  }
  requireCountable(entryCount);
  all.columns = allocate<HostArray<int>>(entryCount);
  all.values = allocate<HostArray<double>>(entryCount);
  const std::vector<int> firstRows = localOffsets(rows);
  for (std::size_t f = 0; f < rows.size(); ++f) {
    forEachOnHost(rows[f].size(), [&](int i) {
      int* column = all.columns.data() + all.starts(firstRows[f] + i);
      double* out = all.values.data() + all.starts(firstRows[f] + i);
      for (int g = 0; g < width; ++g) {
        const MatrixPtr& block = blocks[f][g];
        if (block.is_null()) continue;
        block->entries().visit(i, [&, owned = columns[g].size(), offset = offsets[g]](int j, double value) {
          *column++ =
              j < owned ? offset + j : ghosts.index(concatenatedId(columns, g, block->halo().globalId(j)));
          *out++ = value;
        });
      }
    });
  }
  return make<Matrix>(allRows, allColumns, std::move(all), ghosts.ids());
}

MatrixPtr joinBlocks(const BlockMatrix& k) {
  return k.fieldCount() == 1 ? k.blockOrEmpty(0, 0) : joinBlocks(k.fields(), k.fields(), k.blocks());
}

}  // namespace Pommel
