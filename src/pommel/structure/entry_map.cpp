#include "pommel/structure/entry_map.hpp"

#include <cmath>
#include <cstring>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// With fewer nonzero entries than this share, a block's zeros are couplings that do not exist, and would
/// slow every product.
constexpr double leastFilledShare = 0.7;
/// A block that keeps less than this share of its nonzero entries has lost a term, and needs a new pattern.
constexpr double leastRemainingShare = 0.95;
/// Entries are numbered from here, since `split` drops a 0 and gives an unused unknown a 1.
constexpr int firstNumber = 2;

int signOf(double value) { return static_cast<int>(value > 0) - static_cast<int>(value < 0); }

/// Each term depends on its place, so that no change is likely to cancel another.
template <class T>
std::uint64_t checksumTerm(T item, std::size_t place) {
  std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t> bits = 0;
  std::memcpy(&bits, &item, sizeof item);
  return scrambled(bits + place * 0xD6E8FEB86659FD93ULL);
}

template <class T>
std::uint64_t checksumOf(const T* items, std::size_t count) {
  std::uint64_t sum = count;
  for (std::size_t k = 0; k < count; ++k) sum += checksumTerm(items[k], k);
  return sum;
}

/// Calls `visit(f, g, block, first)`, where `first` counts the local entries of the blocks before.
template <class Visitor>
void forEachStoredBlock(const BlockMatrix& k, const Visitor& visit) {
  std::size_t first = 0;
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int g = 0; g < k.fieldCount(); ++g) {
      if (k.block(f, g).is_null()) continue;
      visit(f, g, *k.block(f, g), first);
      first += k.block(f, g)->entries().entryCount();
    }
  }
}

HostArray<double> allValuesOf(const BlockMatrix& k) {
  std::vector<HostArray<double>> parts;
  forEachStoredBlock(k, [&](int, int, const Matrix& block, std::size_t) {
    parts.push_back(slice(block.entries().values, 0, block.entries().entryCount()));
  });
  return concatenated(parts);
}

/// K with each entry's number for its value. A fixed row keeps its zeros, since `split` sums it.
BlockMatrix numberedEntries(const BlockMatrix& k, const RowSummary& summary) {
  Blocks blocks = k.blocks();
  forEachStoredBlock(k, [&](int f, int g, const Matrix& block, std::size_t first) {
    const Rows& rows = block.entries();
    const auto numbers = allocate<HostArray<double>>(rows.entryCount());
    forEachOnHost(rows.count(), [&](int i) {
      const bool fixed = summary.isFixed(k.offset(f) + i);
      for (int at = rows.starts(i), end = rows.starts(i + 1); at < end; ++at)
        numbers(at) = fixed && rows.values(at) == 0 ? 0 : static_cast<double>(first) + at + firstNumber;
    });
    blocks[f][g] = make<Matrix>(block, numbers);
  });
  return {k.fields(), std::move(blocks)};
}

/// Returns how many of the values are not zero.
Count gatherValues(const double* from, const HostArray<int>& places, const HostArray<double>& to) {
  Count nonzeros = 0;
  for (const int count : Pieces(static_cast<int>(places.extent(0))).collect([&](const Piece piece) {
         const int* place = places.data();
         double* out = to.data();
         int found = 0;
         for (int k = piece.begin; k < piece.end; ++k) {
           out[k] = place[k] >= 0 ? from[place[k]] : 1;
           found += out[k] != 0 ? 1 : 0;
         }
         return found;
       }))
    nonzeros += count;
  return nonzeros;
}

}  // namespace

Digest::Digest(const BlockMatrix& source) {
  forEachStoredBlock(source, [&](int f, int g, const Matrix& block, std::size_t) {
    const Rows& rows = block.entries();
    const GlobalIds& ghosts = block.halo().ghosts();
    const double* value = rows.values.data();
    const int* column = rows.columns.data();
    std::uint64_t ofColumns = 0;
    std::uint64_t ofValues = 0;
    Count filled = 0;
    Count finite = 0;
    for (std::size_t k = 0, end = rows.entryCount(); k < end; ++k) {
      ofColumns += checksumTerm(column[k], k);
      ofValues += checksumTerm(value[k], k);
      filled += value[k] != 0 ? 1 : 0;
      finite += std::abs(value[k]) < HUGE_VAL ? 1 : 0;
    }
    for (const std::uint64_t part :
         {checksumTerm(f, g), ofColumns, checksumOf(rows.starts.data(), rows.count() + 1),
          checksumOf(ghosts.data(), ghosts.size())})
      pattern = scrambled(pattern) + part;
    values = scrambled(values) + ofValues;
    entries += rows.entryCount();
    nonzeros += filled;
    isFinite = isFinite && finite == rows.entryCount();
  });
}

EntryMap::EntryMap(const BlockMatrix& source, const Digest& digest, const RowSummary& summary,
                   const std::function<SplitMatrix(const BlockMatrix&)>& split, const BlockMatrix& earlier)
    : pattern_(digest.pattern), unused_(std::count(summary.unused.begin(), summary.unused.end(), 1)) {
  const HostArray<double> values = allValuesOf(source);
  const SplitMatrix numbered = split(numberedEntries(source, summary));
  fields_ = numbered.blocks->fields();
  const auto count = static_cast<int>(fields_.size());
  for (int k = 0; k < count * count; ++k) {
    blocks_.push_back(blockFrom(numbered.blocks->block(k / count, k % count), values.data(), true,
                                earlier.block(k / count, k % count)));
  }
  // An entry in its column would end an unknown's being unused, and must not pass unseen.
  const bool allUsed = onEveryRank(source.comm(), unused_ == 0);
  for (int k = 0; k < count * count; ++k)
    blocks_.push_back(
        blockFrom(numbered.fixedColumns->block(k / count, k % count), values.data(), allUsed, {}));
  noteRows(source);
}

EntryMap::Block EntryMap::blockFrom(const MatrixPtr& numbered, const double* values, bool mayKeepZeros,
                                    const MatrixPtr& earlier) {
  if (numbered.is_null()) return {};
  MatrixPtr kept = filtered(*numbered, [&](int, int, double number) {
    return number < firstNumber || values[static_cast<int>(number) - firstNumber] != 0;
  });
  const Count nonzeros = kept->globalEntryCount();
  if (nonzeros == 0) return {};
  const auto isAsEarlier = [&] { return !earlier.is_null() && earlier->pattern()->equals(*kept->pattern()); };
  if (mayKeepZeros && !isAsEarlier() &&
      static_cast<double>(nonzeros) >= leastFilledShare * static_cast<double>(numbered->globalEntryCount()))
    kept = numbered;
  const Rows& rows = kept->entries();
  const auto places = allocate<HostArray<int>>(rows.entryCount());
  std::transform(rows.values.data(), rows.values.data() + rows.entryCount(), places.data(),
                 [](double number) { return static_cast<int>(number) - firstNumber; });
  return {isAsEarlier() ? earlier->pattern() : kept->pattern(), places, nonzeros};
}

void EntryMap::noteRows(const BlockMatrix& source) {
  rows_.resize(source.rows().size());
  Values largest(rows_.size());
  forEachStoredBlock(source, [&](int f, int g, const Matrix& block, std::size_t first) {
    const Rows& entries = block.entries();
    forEachOnHost(entries.count(), [&](int i) {
      Row row = rows_[source.offset(f) + i];
      double size = largest[source.offset(f) + i];
      for (int at = entries.starts(i), end = entries.starts(i + 1); at < end; ++at) {
        const double value = entries.values(at);
        if (f == g && entries.columns(at) == i) {
          row = {static_cast<int>(first) + at, row.link, signOf(value)};
          continue;
        }
        row.link = std::abs(value) > size ? static_cast<int>(first) + at : row.link;
        size = std::max(size, std::abs(value));
      }
      rows_[source.offset(f) + i] = row;
      largest[source.offset(f) + i] = size;
    });
  });
}

bool EntryMap::rowsAreAlike(const double* values) const {
  return std::all_of(rows_.begin(), rows_.end(), [&](const Row& row) {
    return (row.diagonal < 0 || signOf(values[row.diagonal]) == row.sign) &&
           (row.link < 0 || values[row.link] != 0);
  });
}

std::optional<SplitMatrix> EntryMap::copy(const BlockMatrix& source, const Digest& digest) const {
  const Comm& comm = source.comm();
  const HostArray<double> values = allValuesOf(source);
  if (!onEveryRank(comm, digest.pattern == pattern_ && digest.isFinite && rowsAreAlike(values.data())))
    return {};
  const std::size_t count = fields_.size();
  std::array tables{zeroBlocks(static_cast<int>(count)), zeroBlocks(static_cast<int>(count))};
  std::vector<double> nonzeros(blocks_.size());
  Count missed = digest.nonzeros + unused_;
  for (std::size_t k = 0; k < blocks_.size(); ++k) {
    if (!blocks_[k].pattern) continue;
    const auto copied = allocate<HostArray<double>>(blocks_[k].places.extent(0));
    const Count found = gatherValues(values.data(), blocks_[k].places, copied);
    nonzeros[k] = static_cast<double>(found);
    missed -= found;
    tables[k / count / count][k / count % count][k % count] = make<Matrix>(blocks_[k].pattern, copied);
  }
  sumAll(comm, nonzeros.data(), static_cast<int>(nonzeros.size()));
  bool fits = missed == 0;
  for (std::size_t k = 0; k < blocks_.size(); ++k)
    fits = fits && nonzeros[k] >= leastRemainingShare * static_cast<double>(blocks_[k].nonzeros);
  if (!onEveryRank(comm, fits)) return {};
  return SplitMatrix{make<BlockMatrix>(fields_, std::move(tables[0])),
                     make<BlockMatrix>(fields_, std::move(tables[1]))};
}

}  // namespace Pommel
