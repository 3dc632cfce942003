#include "pommel/sparse/repetition.hpp"

#include <cmath>
#include <optional>

#include "pommel/operators/compose.hpp"
#include "pommel/sparse/graph.hpp"
#include "pommel/sparse/sites.hpp"
#include "pommel/sparse/twins.hpp"

namespace Pommel {
namespace {

template <int Count>
void interleaveKernel(const Strides& strides, int nodes, const double* x, double* lanes) {
  const std::ptrdiff_t node = strides.nodeStride;
  const std::ptrdiff_t component = strides.componentStride;
  constexpr std::ptrdiff_t width = Count == 3 ? 4 : Count;
  if (strides.isIrregular()) {
    const int* places = strides.places.data();
    return forEach(
        "gather components", nodes, KOKKOS_LAMBDA(int i) {
          for (int c = 0; c < width; ++c)
            lanes[i * width + c] = c < Count ? x[places[std::ptrdiff_t{i} * Count + c]] : 0;
        });
  }
  forEach(
      "interleave", nodes, KOKKOS_LAMBDA(int i) {
        for (int c = 0; c < width; ++c) lanes[i * width + c] = c < Count ? x[i * node + c * component] : 0;
      });
}

template <int Count>
void scatterKernel(const int* places, int nodes, const double* lanes, double beta, const double* z,
                   double* y) {
  forEach(
      "scatter components", nodes, KOKKOS_LAMBDA(int i) {
        constexpr std::ptrdiff_t width = Count == 3 ? 4 : Count;
        for (int c = 0; c < Count; ++c) {
          const int at = places[std::ptrdiff_t{i} * Count + c];
          y[at] = beta != 0 ? lanes[i * width + c] + beta * z[at] : lanes[i * width + c];
        }
      });
}

/// The test of one arrangement of the components.
class Candidate {
 public:
  Candidate(const Matrix& a, int count, bool interleaved)
      : a_(a),
        n_(a.rows().size()),
        nodes_(a.comm(), n_ / count),
        strides_{count, interleaved ? count : 1, interleaved ? 1 : n_ / count} {
    for (const GlobalOrdinal id : a.halo().ghosts()) {
      const int rank = a.columns().owner(id);
      const GlobalOrdinal position = id - a.columns().offsets()[rank];
      const GlobalOrdinal theirNodes = nodes_.offsets()[rank + 1] - nodes_.offsets()[rank];
      ghostNodes_.push_back(nodes_.offsets()[rank] +
                            (interleaved ? position / count : position % theirNodes));
      ghostComponents_.push_back(static_cast<int>(interleaved ? position % count : position / theirNodes));
    }
  }

  std::optional<Repetition> test() {
    bool fits = true;
    for (int i = 0; i < nodes_.size() && fits; ++i) {
      for (int c = 1; c < strides_.count; ++c) fits = fits && repeats(i * strides_.nodeStride, c);
    }
    if (!onEveryRank(a_.comm(), fits)) return {};
    const GhostList ghosts(nodes_, ghostNodes_);
    return Repetition{make<Matrix>(nodes_, nodes_, firstComponent(ghosts), ghosts.ids()), strides_,
                      onEveryRank(a_.comm(), exact_)};
  }

 private:
  /// Whether a row of component 0 stays within it, and component c has the same row.
  bool repeats(int row, int c) {
    const Rows& rows = a_.entries();
    const int shift = c * strides_.componentStride;
    const int size = rows.length(row);
    if (rows.length(row + shift) != size) return false;
    const int* columns = rows.columns.data() + rows.starts(row);
    const int* twins = rows.columns.data() + rows.starts(row + shift);
    const double* values = rows.values.data() + rows.starts(row);
    const double* twinValues = rows.values.data() + rows.starts(row + shift);
    double weight = 0;
    double difference = 0;
    int unusual = 0;
    POMMEL_SIMD(reduction(+ : weight, difference, unusual))
    for (int k = 0; k < size; ++k) {
      weight += std::abs(values[k]);
      difference += std::abs(values[k] - twinValues[k]);
      unusual +=
          static_cast<int>(twins[k] != columns[k] + shift) + static_cast<int>(columns[k] >= nodes_.size());
    }
    exact_ = exact_ && difference == 0;
    bool same = difference <= repetitionRounding * weight;
    for (int k = 0; k < size && (unusual > 0 || strides_.nodeStride > 1); ++k)
      same &= mirrors(columns[k], twins[k], c);
    return same;
  }

  bool mirrors(int column, int twin, int c) const {
    if (column >= n_) {
      return twin >= n_ && ghostComponents_[column - n_] == 0 && ghostComponents_[twin - n_] == c &&
             ghostNodes_[twin - n_] == ghostNodes_[column - n_];
    }
    return twin == column + c * strides_.componentStride && column == nodeOf(column) * strides_.nodeStride &&
           nodeOf(column) < nodes_.size();
  }

  int nodeOf(int column) const {
    return strides_.nodeStride == 1 ? column : (strides_.count == 2 ? column / 2 : column / 3);
  }

  Rows firstComponent(const GhostList& ghosts) const {
    const Rows& rows = a_.entries();
    std::vector<int> ghostIndex;
    for (const GlobalOrdinal node : ghostNodes_) ghostIndex.push_back(ghosts.index(node));
    if (strides_.nodeStride == 1) {
      Rows first{slice(rows.starts, 0, nodes_.size() + 1), rows.columns, rows.values};
      if (ghostNodes_.empty()) return first;
      first.columns = allocate<HostArray<int>>(first.entryCount());
      std::transform(rows.columns.data(), rows.columns.data() + first.entryCount(), first.columns.data(),
                     [&](int j) { return j < n_ ? j : ghostIndex[j - n_]; });
      return first;
    }
    RowWriter writer(nodes_.size(), rows.entryCount() / strides_.count);
    for (int i = 0; i < nodes_.size(); ++i) {
      rows.visit(i * strides_.nodeStride,
                 [&](int j, double value) { writer.push(j < n_ ? nodeOf(j) : ghostIndex[j - n_], value); });
      writer.endRow();
    }
    return writer.finish();
  }

  const Matrix& a_;
  int n_;
  Layout nodes_;
  Strides strides_;
  GlobalIds ghostNodes_;
  std::vector<int> ghostComponents_;
  bool exact_ = true;
};

/// The rows of each node, in an order that keeps neighbours close. Empty if a node lacks a component.
Buffer<int> placesOf(const Matrix& a, const Sites& sites, int count) {
  Buffer<int> leaders;
  for (int i = 0; i < a.rows().size(); ++i) {
    if (sites.leader[i] >= 0 && sites.component[i] == 0) leaders.push_back(i);
  }
  leaders = localOrder(a.entries(), std::move(leaders));
  Buffer<int> nodeOf(a.rows().size(), -1);
  for (std::size_t node = 0; node < leaders.size(); ++node)
    nodeOf[sites.leader[leaders[node]]] = static_cast<int>(node);
  Buffer<int> places(leaders.size() * count, -1);
  for (int i = 0; i < a.rows().size(); ++i) {
    if (sites.leader[i] >= 0 && nodeOf[sites.leader[i]] >= 0)
      places[std::size_t{1} * nodeOf[sites.leader[i]] * count + sites.component[i]] = i;
  }
  return std::count(places.begin(), places.end(), -1) == 0 ? places : Buffer<int>();
}

/// Writes the first component's rows, and compares the others with them.
class TwinComparison {
 public:
  /// `slots` has 4·node + component for each column, and 3 for one without a place.
  TwinComparison(const Rows& rows, const Buffer<int>& slots, int nodeCount)
      : rows_(rows), slots_(slots.data()), expected_(nodeCount + 1) {}

  bool agrees(const int* own, int count, RowWriter& writer) {
    double weight = 0;
    double difference = 0;
    writer.reserve(rows_.length(own[0]));
    rows_.visit(own[0], [&](int j, double value) {
      const bool inside = (slots_[j] & 3) == 0;
      writer.pushIf(inside, slots_[j] >> 2, value);
      expected_[slots_[j] >> 2] += inside ? value : 0;
      weight += std::abs(value);
      difference += inside ? 0 : std::abs(value);
    });
    writer.endRow();
    for (int c = 1; c < count; ++c) {
      double met = 0;
      rows_.visit(own[c], [&](int j, double value) {
        const double twin = (slots_[j] & 3) == c ? expected_[slots_[j] >> 2] : 0;
        difference += std::abs(value - twin);
        met += std::abs(twin);
      });
      if (rows_.length(own[c]) != rows_.length(own[0])) difference += std::abs(weight - met) + 1e-300;
    }
    rows_.visit(own[0], [&](int j, double) { expected_[slots_[j] >> 2] = 0; });
    exact = exact && difference == 0;
    return difference <= repetitionRounding * weight;
  }

  bool exact = true;

 private:
  const Rows& rows_;
  const int* slots_;
  Values expected_;
};

}  // namespace

bool Strides::operator==(const Strides& other) const {
  if (count != other.count || nodeStride != other.nodeStride || places.extent(0) != other.places.extent(0))
    return false;
  const auto own = mirror<HostArray<int>>(places);
  const auto theirs = mirror<HostArray<int>>(other.places);
  copyValues(own, places);
  copyValues(theirs, other.places);
  return std::equal(own.data(), own.data() + own.extent(0), theirs.data());
}

void interleave(const Strides& strides, int nodes, const double* x, double* lanes) {
  (strides.count == 2 ? interleaveKernel<2> : interleaveKernel<3>)(strides, nodes, x, lanes);
}

void deinterleave(const Strides& strides, int nodes, const double* lanes, double beta, const double* z,
                  double* y) {
  if (strides.isIrregular())
    return (strides.count == 2 ? scatterKernel<2> : scatterKernel<3>)(strides.places.data(), nodes, lanes,
                                                                      beta, z, y);
  const std::ptrdiff_t width = strides.lanes();
  const std::ptrdiff_t node = strides.nodeStride;
  const std::ptrdiff_t component = strides.componentStride;
  const int count = strides.count;
  forEach(
      "deinterleave", nodes, KOKKOS_LAMBDA(int i) {
        for (int c = 0; c < count; ++c) {
          const std::ptrdiff_t at = i * node + c * component;
          y[at] = beta != 0 ? lanes[i * width + c] + beta * z[at] : lanes[i * width + c];
        }
      });
}

Repetition findRepetition(const Matrix& a) {
  for (const int count : {3, 2}) {
    if (onAnyRank(a.comm(), a.rows().size() % count != 0)) continue;
    for (const bool interleaved : {false, true}) {
      if (auto found = Candidate(a, count, interleaved).test()) return *found;
    }
  }
  const SitesPtr& sites = a.rows().sites();
  if (!sites) return findTwinRows(a);
  const Quantity* field = sites->vectorField();
  if (field == nullptr || field->width > 3) return {};
  return repetitionAt(a, placesOf(a, *sites, field->width), field->width);
}

Repetition repetitionAt(const Matrix& a, const Buffer<int>& places, int count) {
  const Rows& rows = a.entries();
  const Layout nodes(a.comm(), static_cast<int>(places.size()) / count);
  // The node and the component of each column in one number, which saves a cache miss.
  Buffer<Count> ids(rows.count(), -1);
  for (std::size_t k = 0; k < places.size(); ++k)
    ids[places[k]] = 4 * (Count{nodes.first()} + static_cast<int>(k) / count) + static_cast<int>(k) % count;
  Buffer<int> lone;
  Values loneDiagonal;
  bool same = true;
  for (int i = 0; i < rows.count() && same; ++i) {
    if (ids[i] >= 0) continue;
    same = rows.length(i) == 0 || (rows.length(i) == 1 && rows.columns(rows.starts(i)) == i);
    lone.push_back(i);
    loneDiagonal.push_back(rows.length(i) == 0 ? 0 : rows.values(rows.starts(i)));
  }
  if (!onEveryRank(a.comm(), same) || nodes.globalSize() == 0) return {};
  ids = a.halo().extended(std::move(ids));
  GlobalIds remote;
  for (std::size_t j = rows.count(); j < ids.size(); ++j) {
    if (ids[j] >= 0) remote.push_back(static_cast<GlobalOrdinal>(ids[j] / 4));
  }
  const GhostList ghosts(nodes, std::move(remote));
  Buffer<int> slots(ids.size());
  for (std::size_t j = 0; j < ids.size(); ++j) {
    slots[j] = ids[j] < 0
                   ? 3
                   : 4 * ghosts.index(static_cast<GlobalOrdinal>(ids[j] / 4)) + static_cast<int>(ids[j] % 4);
  }

  RowWriter writer(nodes.size(), rows.entryCount() / count);
  TwinComparison twins(rows, slots, ghosts.extendedSize());
  for (int node = 0; node < nodes.size() && same; ++node)
    same = twins.agrees(&places[std::size_t{1} * node * count], count, writer);
  if (!onEveryRank(a.comm(), same)) return {};
  return {make<Matrix>(nodes, nodes, writer.finish(), ghosts.ids()),
          {count, 0, 0, copyToDevice(places), copyToDevice(lone)},
          onEveryRank(a.comm(), twins.exact),
          copyToDevice(loneDiagonal)};
}

void applyLoneRows(const Strides& strides, const double* factors, double alpha, const double* x, double beta,
                   const double* z, double* y) {
  const int* rows = strides.loneRows.data();
  forEach(
      "lone rows", static_cast<int>(strides.loneRows.extent(0)), KOKKOS_LAMBDA(int r) {
        const int i = rows[r];
        y[i] = (factors != nullptr ? alpha * factors[r] * x[i] : 0) + (beta != 0 ? beta * z[i] : 0);
      });
}

OperatorPtr repeated(const RCP<const Matrix>& scalar, const Strides& strides, const Layout& layout) {
  if (strides.count == 1) return scalar;
  return makeOperator("repeated matrix", layout, [=](const ConstVector& x, const Vector& y) {
    scalar->multiplyComponents(strides, 1, x.data(), 0, nullptr, y.data());
    applyLoneRows(strides, nullptr, 0, nullptr, 0, nullptr, y.data());
  });
}

}  // namespace Pommel
