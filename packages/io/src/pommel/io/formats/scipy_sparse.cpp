#include "pommel/io/formats/scipy_sparse.hpp"

#include "pommel/io/field_reader.hpp"

namespace Pommel::IO {
namespace {

void requireSameLength(const Origin& file, const char* name, std::size_t length, std::size_t needed) {
  if (length != needed)
    file.fail(text("the array ", name, " has ", length, " entries, but data needs ", needed));
}

/// data[b][i][j] is the entry (i, j) of block b. The blocks are in compressed rows.
void addBlocks(const Origin& file, Entries& entries, const std::vector<double>& starts,
               const std::vector<double>& indices, const SparsePart& data) {
  if (data.shape.size() != 3 || data.shape[1] < 1 || data.shape[2] < 1)
    file.fail("the array data holds no blocks");
  const auto blocks = static_cast<std::size_t>(data.shape[0]);
  const auto height = static_cast<std::size_t>(data.shape[1]);
  const auto width = static_cast<std::size_t>(data.shape[2]);
  requireSameLength(file, "indices", indices.size(), blocks);
  requireStarts(file, starts, entries.rows() / height, blocks, 0);
  std::size_t blockRow = 0;
  for (std::size_t b = 0; b < blocks; ++b) {
    while (starts[blockRow + 1] <= static_cast<double>(b)) ++blockRow;
    for (std::size_t i = 0; i < height; ++i) {
      for (std::size_t j = 0; j < width; ++j) {
        const double value =
            data.values[data.isByRows ? (b * height + i) * width + j : (j * height + i) * blocks + b];
        if (value == 0) continue;
        entries.add(static_cast<double>(blockRow * height + i),
                    indices[b] * data.shape[2] + static_cast<double>(j), value);
      }
    }
  }
}

/// data[d][j] is the entry (j − offsets[d], j). What falls outside the matrix is padding.
void addDiagonals(const Origin& file, Entries& entries, const std::vector<double>& offsets,
                  const SparsePart& data) {
  if (data.shape.size() != 2) file.fail("the array data holds no diagonals");
  requireSameLength(file, "offsets", offsets.size(), static_cast<std::size_t>(data.shape[0]));
  const auto length = static_cast<std::size_t>(data.shape[1]);
  for (std::size_t k = 0; k < data.values.size(); ++k) {
    const std::size_t j = data.isByRows ? k % length : k / offsets.size();
    const auto column = static_cast<double>(j);
    const double row = column - offsets[data.isByRows ? k / length : k % offsets.size()];
    if (row >= 0 && row < entries.rows() && column < entries.columns() && data.values[k] != 0)
      entries.add(row, column, data.values[k]);
  }
}

}  // namespace

Entries readScipySparse(const Origin& file, const Request& request, const std::string& format,
                        const std::function<SparsePart(const std::string& name)>& part) {
  const std::vector<double> shape = part("shape").values;
  if (shape.size() != 2)
    file.fail(text("the sparse array has ", shape.size(), " axes, but a matrix has two"));
  const SparsePart data = part("data");
  const std::size_t count = data.values.size();
  Entries entries(file, request);
  entries.state(shape[0], shape[1], static_cast<double>(count), 0);
  if (format == "csr" || format == "csc") {
    const std::vector<double> indices = part("indices").values;
    requireSameLength(file, "indices", indices.size(), count);
    entries.addCompressed(part("indptr").values, indices, data.values, format == "csr");
  } else if (format == "coo") {
    const std::vector<double> rows = part("row").values;
    const std::vector<double> columns = part("col").values;
    requireSameLength(file, "row", rows.size(), count);
    requireSameLength(file, "col", columns.size(), count);
    for (std::size_t k = 0; k < count; ++k) entries.add(rows[k], columns[k], data.values[k]);
  } else if (format == "bsr") {
    addBlocks(file, entries, part("indptr").values, part("indices").values, data);
  } else if (format == "dia") {
    addDiagonals(file, entries, part("offsets").values, data);
  } else {
    file.fail(text("the sparse format ", excerpt(format), " is not read; save the matrix as csr"));
  }
  return entries;
}

}  // namespace Pommel::IO
