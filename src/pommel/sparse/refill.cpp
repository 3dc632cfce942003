#include "pommel/sparse/refill.hpp"

#include <numeric>

namespace Pommel {
namespace {

/// The source's extended index for each unknown of one field.
struct Origins {
  Buffer<int> owned;
  /// Sorted by the id in the field.
  std::vector<std::pair<GlobalOrdinal, int>> ghosts;
};

/// One block on its way through the rows of the source.
class Target {
 public:
  Target(const MatrixPtr& earlier, const Origins& origins)
      : earlier_(earlier),
        starts_(earlier->entries().starts.data()),
        columns_(earlier->entries().columns.data()),
        before_(earlier->entries().values.data()) {
    origin_.reserve(earlier->halo().extendedSize());
    origin_.assign(origins.owned.begin(), origins.owned.end());
    for (const GlobalOrdinal id : earlier->halo().ghosts()) {
      const auto found = std::lower_bound(origins.ghosts.begin(), origins.ghosts.end(), std::pair(id, 0));
      origin_.push_back(found != origins.ghosts.end() && found->first == id ? found->second : -1);
    }
  }

  /// Takes the source's entries from k on for as long as they are the next of `row`. Returns the first left.
  std::ptrdiff_t take(int row, double sign, const int* columns, const double* values, std::ptrdiff_t k,
                      std::ptrdiff_t end) {
    const int* origin = origin_.data();
    const int* own = columns_ + next_ - k;
    const std::ptrdiff_t first = k;
    end = std::min(end, k + starts_[row + 1] - next_);
    if (values_.data() == nullptr) {
      for (const double* before = before_ + next_ - k; k < end && origin[own[k]] == columns[k]; ++k) {
        if (sign * values[k] == before[k]) continue;
        values_ = allocate<HostArray<double>>(earlier_->entries().entryCount());
        std::copy(before_, before + k, values_.data());
        break;
      }
    }
    if (values_.data() != nullptr) {
      double* out = values_.data() + next_ - first;
      for (; k < end && origin[own[k]] == columns[k] && values[k] != 0; ++k) out[k] = sign * values[k];
    }
    next_ += k - first;
    return k;
  }

  bool hasEnded(int row) const { return next_ == starts_[row + 1]; }

  /// Collective.
  MatrixPtr finish() const {
    const bool changed = values_.data() != nullptr;
    if (!onAnyRank(earlier_->comm(), changed)) return earlier_;
    return make<Matrix>(earlier_->pattern(), changed ? values_ : earlier_->entries().values);
  }

 private:
  MatrixPtr earlier_;
  const int* starts_;
  const int* columns_;
  const double* before_;
  Buffer<int> origin_;
  /// Allocated at the first value that differs.
  HostArray<double> values_;
  std::ptrdiff_t next_ = 0;
};

/// Deals the listed rows of the source to the targets, and returns whether each got just what it had.
bool deal(const Rows& source, const Buffer<int>& rows, const signed char* signs,
          std::vector<Target>& targets) {
  const int* columns = source.columns.data();
  const double* values = source.values.data();
  for (int row = 0; row < static_cast<int>(rows.size()); ++row) {
    for (std::ptrdiff_t k = source.starts(rows[row]), end = source.starts(rows[row] + 1); k < end;) {
      const std::ptrdiff_t first = k;
      for (Target& target : targets) k = target.take(row, signs[row], columns, values, k, end);
      if (k == first && values[k++] != 0) return false;
    }
    for (const Target& target : targets) {
      if (!target.hasEnded(row)) return false;
    }
  }
  return true;
}

std::vector<Origins> originsOfFields(const BlockMatrix& earlier, const Matrix& flat,
                                     const Buffer<int>& labels, const std::vector<int>& order) {
  std::vector<int> fieldOf(order.size());
  std::vector<Origins> origins(order.size());
  for (int f = 0; f < earlier.fieldCount(); ++f) {
    fieldOf[order[f]] = f;
    origins[f].owned.reserve(earlier.field(f).size());
  }
  const int n = flat.rows().size();
  for (int i = 0; i < n; ++i) origins[fieldOf[labels[i]]].owned.push_back(i);
  if (flat.comm()->getSize() == 1) return origins;

  Buffer<int> positions(n);
  for (const Origins& field : origins) {
    for (int k = 0; k < static_cast<int>(field.owned.size()); ++k) positions[field.owned[k]] = k;
  }
  positions = flat.halo().extended(std::move(positions));
  const Buffer<int> allLabels = flat.halo().extended(labels);
  for (int j = n; j < flat.halo().extendedSize(); ++j) {
    const int f = fieldOf[allLabels[j]];
    const int owner = flat.columns().owner(flat.halo().globalId(j));
    origins[f].ghosts.emplace_back(earlier.field(f).offsets()[owner] + positions[j], j);
  }
  return origins;
}

Buffer<int> firstIntegers(int count) {
  Buffer<int> integers(count);
  std::iota(integers.begin(), integers.end(), 0);
  return integers;
}

}  // namespace

BlockMatrixPtr refilled(const BlockMatrix& earlier, const signed char* signs, const Matrix& flat,
                        const Buffer<int>& labels, const std::vector<int>& order) {
  const std::vector<Origins> origins = originsOfFields(earlier, flat, labels, order);
  Blocks blocks = earlier.blocks();
  for (int f = 0; f < earlier.fieldCount(); ++f) {
    std::vector<Target> targets;
    for (int g = 0; g < earlier.fieldCount(); ++g) {
      if (!blocks[f][g].is_null()) targets.emplace_back(blocks[f][g], origins[g]);
    }
    if (!onEveryRank(flat.comm(), deal(flat.entries(), origins[f].owned, signs + earlier.offset(f), targets)))
      return {};
    auto target = targets.begin();
    for (MatrixPtr& block : blocks[f]) block = block.is_null() ? block : (target++)->finish();
  }
  return make<BlockMatrix>(earlier.fields(), std::move(blocks));
}

BlockMatrixPtr refilled(const BlockMatrix& earlier, const signed char* signs, const BlockMatrix& blocks,
                        const std::vector<int>& order) {
  Blocks result = earlier.blocks();
  for (int f = 0; f < earlier.fieldCount(); ++f) {
    const Buffer<int> rows = firstIntegers(earlier.field(f).size());
    for (int g = 0; g < earlier.fieldCount(); ++g) {
      const MatrixPtr& source = blocks.block(order[f], order[g]);
      MatrixPtr& block = result[f][g];
      if (source.is_null() && !block.is_null()) return {};
      if (source.is_null()) continue;
      Origins origins{firstIntegers(earlier.field(g).size()), {}};
      for (int j = source->columns().size(); j < source->halo().extendedSize(); ++j)
        origins.ghosts.emplace_back(source->halo().globalId(j), j);
      std::vector<Target> targets;
      if (!block.is_null()) targets.emplace_back(block, origins);
      if (!onEveryRank(source->comm(), deal(source->entries(), rows, signs + earlier.offset(f), targets)))
        return {};
      if (!block.is_null()) block = targets.front().finish();
    }
  }
  return make<BlockMatrix>(earlier.fields(), std::move(result));
}

}  // namespace Pommel
