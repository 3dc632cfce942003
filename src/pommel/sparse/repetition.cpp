#include "pommel/sparse/repetition.hpp"

#include <cmath>
#include <optional>

#include "pommel/operators/compose.hpp"
#include "pommel/sparse/matrix.hpp"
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
  return findTwinRows(a);
}

OperatorPtr repeated(const RCP<const Matrix>& scalar, const Strides& strides, const Layout& layout) {
  if (strides.count == 1) return scalar;
  return makeOperator("repeated matrix", layout, [=](const ConstVector& x, const Vector& y) {
    scalar->multiplyComponents(strides, 1, x.data(), 0, nullptr, y.data());
  });
}

}  // namespace Pommel
