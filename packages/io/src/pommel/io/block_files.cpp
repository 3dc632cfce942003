#include "pommel/io/block_files.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "pommel/base/error.hpp"
#include "pommel/io/parse.hpp"
#include "pommel/io/triangle.hpp"

namespace Pommel::IO {
namespace {

/// What the files say about the size of one field. Bare triplets give only a lower bound.
struct FieldSize {
  int size = -1;
  bool isStated = false;
  std::string witness;

  void learn(int field, int claim, bool claimIsStated, const std::string& source) {
    if ((isStated && claim > size) || (claimIsStated && claim < size)) {
      throw Error(
          text("the block files disagree on the size of field ", field + 1, ": ", witness, ", but ", source));
    }
    if (isStated || (!claimIsStated && claim <= size)) return;
    *this = {claim, claimIsStated, source};
  }
};

void requireDistinctPlaces(const std::vector<BlockFile>& files) {
  if (files.empty()) throw Error("no block files are given");
  std::map<std::pair<int, int>, std::string> taken;
  for (const BlockFile& file : files) {
    const std::string place = text("block (", file.row + 1LL, ',', file.column + 1LL, ')');
    if (std::min(file.row, file.column) < 0) throw Error(text(file.path, ": there is no ", place));
    const auto [other, isNew] = taken.try_emplace({file.row, file.column}, file.path);
    if (!isNew) throw Error(text(place, " is given twice: ", other->second, " and ", file.path));
  }
}

}  // namespace

JoinedBlocks joinBlocks(const std::vector<BlockFile>& files, bool mirror) {
  requireDistinctPlaces(files);
  std::vector<SerialMatrix> blocks;
  std::map<int, FieldSize> fields;
  std::size_t entries = 0;
  for (const BlockFile& file : files) {
    const SerialMatrix& block = blocks.emplace_back(parseMatrix(file.path));
    const int rowField = file.transposed ? file.column : file.row;
    const int columnField = file.transposed ? file.row : file.column;
    fields[rowField].learn(rowField, block.rowCount, block.sizeIsStated,
                           text(file.path, " has ", block.rowCount, " rows"));
    fields[columnField].learn(columnField, block.columnCount, block.sizeIsStated,
                              text(file.path, " has ", block.columnCount, " columns"));
    entries += block.values.size();
  }

  JoinedBlocks result;
  std::vector<int> begin{0};
  for (const auto& [field, known] : fields) {
    if (field != static_cast<int>(result.blockSizes.size())) {
      throw Error(text("no block file gives the size of field ", result.blockSizes.size() + 1));
    }
    if (known.size > std::numeric_limits<int>::max() - begin.back()) {
      throw Error(text("the blocks have more than ", std::numeric_limits<int>::max(), " rows in all"));
    }
    result.blockSizes.push_back(known.size);
    begin.push_back(begin.back() + known.size);
  }

  std::vector<Triplet> triplets;
  triplets.reserve(entries);
  bool hasMirrored = false;
  for (std::size_t b = 0; b < files.size(); ++b) {
    const BlockFile& file = files[b];
    SerialMatrix block = std::move(blocks[b]);
    const std::string notice = file.row == file.column ? triangleNotice(file.path, triangleOf(block)) : "";
    if (!notice.empty() && mirror) {
      block.fitTo(result.blockSizes[file.row], result.blockSizes[file.row]);
      block = mirrored(block);
      hasMirrored = true;
    } else if (!notice.empty()) {
      result.warnings.push_back(notice);
    }
    for (int i = 0; i < block.rowCount; ++i) {
      for (std::size_t k = block.offsets[i]; k < block.offsets[i + 1]; ++k) {
        const int j = block.columns[k];
        triplets.push_back({begin[file.row] + (file.transposed ? j : i),
                            begin[file.column] + (file.transposed ? i : j), file.factor * block.values[k]});
      }
    }
  }
  if (mirror && !hasMirrored)
    throw Error("no file of a diagonal block holds just one triangle; leave out --mirror");
  result.matrix = compress(begin.back(), begin.back(), triplets);
  return result;
}

}  // namespace Pommel::IO
