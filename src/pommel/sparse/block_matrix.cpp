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

Layout concatenated(const std::vector<Layout>& fields) {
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
    : Operator("block matrix", concatenated(fields)),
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
  for (int i = 0; i < fieldCount(); ++i) {
    const Vector out = part(y, i);
    double keep = 0;
    for (int j = 0; j < fieldCount(); ++j) {
      if (block(i, j).is_null()) continue;
      block(i, j)->multiplyAdd(1, part(x, j), keep, out, out);
      keep = 1;
    }
    if (keep == 0) fill(out, 0);
  }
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

BlockMatrixPtr split(const Matrix& a, const Buffer<int>& labels, int fieldCount, const GlobalIds& userIds) {
  const Rows& rows = a.entries();
  const int n = rows.count();
  std::vector<int> sizes(fieldCount);
  std::vector<std::size_t> entryCounts(fieldCount);
  Buffer<int> position(n);
  for (int i = 0; i < n; ++i) {
    position[i] = sizes[labels[i]]++;
    entryCounts[labels[i]] += rows.length(i);
  }
  std::vector<Layout> fields;
  fields.reserve(fieldCount);
  std::vector<std::vector<unsigned char>> residues(fieldCount);
  constexpr int period = Layout::idPeriod;
  for (std::size_t i = 0; i < userIds.size(); ++i)
    residues[labels[i]].push_back((userIds[i] % period + period) % period);
  for (int f = 0; f < fieldCount; ++f) fields.emplace_back(a.comm(), sizes[f], std::move(residues[f]));

  const Buffer<int> field = a.halo().extended(labels);
  position = a.halo().extended(std::move(position));
  std::vector<GlobalIds> ghosts(fieldCount);
  for (int j = n; j < a.halo().extendedSize(); ++j) {
    GlobalIds& ids = ghosts[field[j]];
    ids.push_back(fields[field[j]].offsets()[a.columns().owner(a.halo().globalId(j))] + position[j]);
    position[j] = sizes[field[j]] + static_cast<int>(ids.size()) - 1;
  }

  const int* columns = rows.columns.data();
  const double* values = rows.values.data();
  Blocks blocks = zeroBlocks(fieldCount);
  for (int f = 0; f < fieldCount; ++f) {
    std::vector<RowWriter> writers;
    writers.reserve(fieldCount);
    for (int g = 0; g < fieldCount; ++g)
      writers.emplace_back(sizes[f], entryCounts[f] * 3 / std::max(fieldCount, 3));
    for (int i = 0; i < n; ++i) {
      if (field[i] != f) continue;
      // Entries of one field mostly come in runs, for which the writer's state stays in registers.
      for (std::ptrdiff_t k = rows.starts(i), end = rows.starts(i + 1); k < end;) {
        const int g = field[columns[k]];
        RowWriter& writer = writers[g];
        writer.reserve(static_cast<int>(end - k));
        do {
          if (values[k] != 0) writer.push(position[columns[k]], values[k]);
        } while (++k < end && field[columns[k]] == g);
      }
      for (RowWriter& writer : writers) writer.endRow();
    }
    for (int g = 0; g < fieldCount; ++g) {
      blocks[f][g] = make<Matrix>(fields[f], fields[g], writers[g].finish(), ghosts[g]);
    }
  }
  return make<BlockMatrix>(fields, std::move(blocks));
}

MatrixPtr joinBlocks(const std::vector<Layout>& rows, const std::vector<Layout>& columns,
                     const Blocks& blocks) {
  const Layout allRows = concatenated(rows);
  const Layout allColumns = concatenated(columns);
  const std::vector<int> offsets = localOffsets(columns);
  const int width = static_cast<int>(columns.size());
  GlobalIds ids;
  std::size_t entryCount = 0;
  for (const auto& row : blocks) {
    for (int g = 0; g < width; ++g) {
      if (row[g].is_null()) continue;
      entryCount += row[g]->entries().entryCount();
      for (const GlobalOrdinal id : row[g]->halo().ghosts()) ids.push_back(concatenatedId(columns, g, id));
    }
  }
  const GhostList ghosts(allColumns, std::move(ids));
  RowWriter writer(allRows.size(), entryCount);
  for (std::size_t f = 0; f < rows.size(); ++f) {
    for (int i = 0; i < rows[f].size(); ++i) {
      for (int g = 0; g < width; ++g) {
        const MatrixPtr& block = blocks[f][g];
        if (block.is_null()) continue;
        writer.reserve(block->entries().length(i));
        block->entries().visit(i, [&](int j, double value) {
          const bool owned = j < columns[g].size();
          writer.push(
              owned ? offsets[g] + j : ghosts.index(concatenatedId(columns, g, block->halo().globalId(j))),
              value);
        });
      }
      writer.endRow();
    }
  }
  return make<Matrix>(allRows, allColumns, writer.finish(), ghosts.ids());
}

MatrixPtr joinBlocks(const BlockMatrix& k) {
  return k.fieldCount() == 1 ? k.blockOrEmpty(0, 0) : joinBlocks(k.fields(), k.fields(), k.blocks());
}

}  // namespace Pommel
