#include "pommel/multigrid/dilu.hpp"

#include <cmath>

namespace Pommel {
namespace {

/// One row's part on one side of the diagonal.
struct Side {
  void push(int offset, float value) {
    offsets[size] = offset;
    values[size++] = value;
  }
  /// The nearest entry waits longest for its unknown, so it should be the last in the sum. A backward pass
  /// sums from the end.
  void putNearestAt(int place) {
    if (size < 2) return;
    int nearest = size - 1;
    for (int k = 0, least = std::abs(offsets[nearest]); k < size; ++k) {
      nearest = std::abs(offsets[k]) < least ? k : nearest;
      least = std::min(least, std::abs(offsets[k]));
    }
    std::swap(offsets[nearest], offsets[place]);
    std::swap(values[nearest], values[place]);
  }
  bool equals(const BasicRowWriter<float>& table, int row) const {
    return table.rowEquals(row, size, offsets, 0, values);
  }
  std::uint64_t hash(std::uint64_t mixed) const {
    for (int k = 0; k < size; ++k) mixed = StencilFinder::mix(mixed, offsets[k], values[k]);
    return mixed;
  }
  /// Returns whether an entry lies within three places of the diagonal.
  bool appendTo(BasicRowWriter<float>& table) const {
    bool close = false;
    table.reserve(size);
    for (int k = 0; k < size; ++k) {
      table.push(offsets[k], values[k]);
      close |= std::abs(offsets[k]) < 4;
    }
    table.endRow();
    return close;
  }

  int* offsets;
  float* values;
  int size = 0;
};

/// The distinct rows.
class Table {
 public:
  explicit Table(const Rows& rows)
      : lower_(rows.count(), rows.entryCount() / 2), upper_(rows.count(), rows.entryCount() / 2) {
    centres_ = allocate<HostArray<Dilu::Centre>>(rows.count());
  }

  int add(Dilu::Centre centre, Side lower, Side upper) {
    const int next = lower_.rowCount();
    const auto equals = [&](int known) {
      const Dilu::Centre& other = centres_(known);
      return centre.inversePivot == other.inversePivot && centre.diagonal == other.diagonal &&
             centre.previous == other.previous && centre.next == other.next && lower.equals(lower_, known) &&
             upper.equals(upper_, known);
    };
    const auto hash = [&] { return upper.hash(lower.hash(StencilFinder::mix(0, 0, centre.inversePivot))); };
    const int known = deviceIsHost && finder_.promising() ? finder_.find(next, equals, hash) : -1;
    if (known >= 0) return known;
    centres_(next) = centre;
    hasCloseEntries_ |= lower.appendTo(lower_);
    hasCloseEntries_ |= upper.appendTo(upper_);
    return next;
  }

  void finish(Dilu& result) {
    const int count = lower_.rowCount();
    result.hasRuns = !hasCloseEntries_ && count < static_cast<int>(centres_.extent(0)) / 2;
    arena::shrink(centres_.data(), count * sizeof(Dilu::Centre));
    result.centres = onDevice(slice(centres_, 0, count));
    result.lower = DeviceRows<float>(lower_.finish());
    result.upper = DeviceRows<float>(upper_.finish());
  }

 private:
  BasicRowWriter<float> lower_;
  BasicRowWriter<float> upper_;
  HostArray<Dilu::Centre> centres_;
  StencilFinder finder_;
  bool hasCloseEntries_ = false;
};

/// Ten significant bits. The pivots of a regular grid approach a limit, and so rounded they soon reach it.
double coarselyRounded(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  bits = (bits + (std::uint64_t{1} << 41)) & ~((std::uint64_t{1} << 42) - 1);
  std::memcpy(&value, &bits, sizeof bits);
  return value;
}

class PivotInverter {
 public:
  double inverse(double diagonal, double eliminated, double damping) {
    // With E > ⅔·diag(A) the smoother converges for every positive definite A.
    constexpr double leastShare = 0.7;
    const double unit = 1 / diagonal;
    const double share = coarselyRounded(std::max(1 - eliminated * unit, leastShare) + damping * unit);
    // Each pivot waits for the one before, unless the processor can guess that the share is the same.
    if (share != share_) inverseShare_ = 1 / (share_ = share);
    return unit * inverseShare_;
  }

 private:
  double share_ = 1;
  double inverseShare_ = 1;
};

}  // namespace

Dilu factorDilu(const Matrix& a, bool symmetric) {
  const Rows& rows = a.entries();
  const int n = rows.count();
  Dilu result{};
  result.chunk = deviceIsHost ? n / threadCount() + 1 : 1;
  const auto stencil = allocate<HostArray<int>>(n);
  Table table(rows);
  BasicRowWriter<float> outside(n, 0);
  std::vector<int> outsideRows;
  const Values& diagonal = a.diagonal();
  Values eliminated(n);
  const int* mirror = symmetric ? nullptr : a.pattern()->mirrorPlaces().data();
  PivotInverter pivots;
  int longest = 0;
  for (int i = 0; i < n; ++i) longest = std::max(longest, rows.length(i));
  std::vector<int> offsets(std::size_t{2} * longest);
  std::vector<float> values(offsets.size());

  for (int i = 0, begin = 0; i < n; ++i) {
    if (i == begin + result.chunk) begin = i;
    const int end = std::min(begin + result.chunk, n);
    double rowSum = 0;
    double rowSize = 0;
    double outsideSize = 0;
    rows.visit(i, [&](int j, double value) {
      rowSum += value;
      rowSize += std::abs(value);
      if (j < begin || j >= end) outsideSize += std::abs(value);
    });
    // Where the sweep misses much of a row, some of the diagonal is added inside and taken off outside. This
    // keeps E − outside, and with it the smoother, positive definite.
    const double damping = std::max(outsideSize - 0.6 * std::max(diagonal[i], 0.0), 0.0) / 2;
    const double inverse = diagonal[i] > 0 ? pivots.inverse(diagonal[i], eliminated[i], damping)
                                           : (rowSize > 0 ? 1 / (rowSize + damping) : 1);

    if (outsideSize > 0) outside.reserve(rows.length(i) + 1);
    Dilu::Centre centre{0, 0, 0, inverse};
    Side lower{offsets.data(), values.data()};
    Side upper{offsets.data() + longest, values.data() + longest};
    double stored = 0;
    if (damping > 0) {
      const auto entry = static_cast<float>(-damping * inverse);
      outside.push(i, entry);
      stored = entry;
    }
    rows.visit(i, [&](int j, double value) {
      double opposite = value;
      if (!symmetric && j > i && j < n) {
        const int place = *mirror++;
        opposite = place >= 0 ? rows.values(place) : 0;
      }
      if (j == i || value == 0) return;
      const auto entry = static_cast<float>(value * inverse);
      stored += entry;
      if (j < begin || j >= end) return outside.push(j, entry);
      if (j < i) return j == i - 1 ? void(centre.previous = entry) : lower.push(j - i, entry);
      eliminated[j] += inverse * value * opposite;
      j == i + 1 ? void(centre.next = entry) : upper.push(j - i, entry);
    });

    centre.diagonal = rowSum * inverse - stored;
    lower.putNearestAt(lower.size - 1);
    upper.putNearestAt(0);
    stencil(i) = table.add(centre, lower, upper);
    if (outside.hasOpenRow()) {
      outside.endRow();
      outsideRows.push_back(i);
    }
  }
  table.finish(result);
  result.stencil = onDevice(stencil);
  result.outside = DeviceRows<float>(outside.finish());
  result.outsideRows = copyToDevice(outsideRows);
  return result;
}

}  // namespace Pommel
