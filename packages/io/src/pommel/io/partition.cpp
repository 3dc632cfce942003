#include "pommel/io/partition.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace Pommel::IO {
namespace {

class Bisection {
 public:
  Bisection(const SerialMatrix& matrix, int parts)
      : matrix_(matrix), parts_(parts), order_(matrix.rowCount), stamps_(matrix.rowCount, 0) {
    std::iota(order_.begin(), order_.end(), 0);
    transposePattern();
    const double rows = std::max(matrix.rowCount, 1);
    const double meanDegree = 2 * static_cast<double>(matrix.columns.size()) / rows;
    hubDegree_ = static_cast<std::size_t>(std::max(10 * meanDegree, std::sqrt(rows)));
  }

  std::vector<int> owners() {
    bisect(0, parts_);
    std::vector<int> result(order_.size());
    for (int part = 0; part < parts_; ++part) {
      for (std::size_t k = startOf(part); k < startOf(part + 1); ++k) result[order_[k]] = part;
    }
    return result;
  }

 private:
  void transposePattern() {
    transposedOffsets_.assign(order_.size() + 1, 0);
    for (const int column : matrix_.columns) ++transposedOffsets_[column];
    std::partial_sum(transposedOffsets_.begin(), transposedOffsets_.end(), transposedOffsets_.begin());
    transposedRows_.resize(matrix_.columns.size());
    for (int row = matrix_.rowCount; row-- > 0;) {
      for (std::size_t k = matrix_.offsets[row]; k < matrix_.offsets[row + 1]; ++k) {
        transposedRows_[--transposedOffsets_[matrix_.columns[k]]] = row;
      }
    }
  }

  std::size_t startOf(int part) const { return order_.size() * part / parts_; }

  /// A dense row or column would bring the whole graph within two steps, so no search passes through one.
  bool isHub(int v) const {
    return matrix_.offsets[v + 1] - matrix_.offsets[v] + transposedOffsets_[v + 1] - transposedOffsets_[v] >
           hubDegree_;
  }

  /// Appends to the queue the vertices stamped `from` that `start` reaches, and stamps them `to`.
  void search(int start, int from, int to) {
    const auto visit = [&](int v) {
      if (stamps_[v] != from) return;
      stamps_[v] = to;
      queue_.push_back(v);
    };
    std::size_t next = queue_.size();
    for (visit(start); next < queue_.size(); ++next) {
      const int v = queue_[next];
      if (isHub(v)) continue;
      for (std::size_t k = matrix_.offsets[v]; k < matrix_.offsets[v + 1]; ++k) visit(matrix_.columns[k]);
      for (std::size_t k = transposedOffsets_[v]; k < transposedOffsets_[v + 1]; ++k)
        visit(transposedRows_[k]);
    }
  }

  /// Orders the vertices of some parts, component after component, each as a front that starts far out.
  void bisect(int firstPart, int endPart) {
    if (endPart - firstPart < 2) return;
    const std::size_t begin = startOf(firstPart);
    const std::size_t end = startOf(endPart);
    const int waiting = ++lastStamp_;
    const int scouted = ++lastStamp_;
    const int placed = ++lastStamp_;
    for (std::size_t k = begin; k < end; ++k) stamps_[order_[k]] = waiting;
    queue_.clear();
    for (std::size_t k = begin; k < end; ++k) {
      if (stamps_[order_[k]] != waiting) continue;
      const std::size_t componentBegin = queue_.size();
      search(order_[k], waiting, scouted);
      while (queue_.size() > componentBegin + 1 && isHub(queue_.back())) queue_.pop_back();
      const int farthest = queue_.back();
      queue_.resize(componentBegin);
      search(farthest, scouted, placed);
    }
    std::copy(queue_.begin(), queue_.end(), order_.data() + begin);
    const int middle = firstPart + (endPart - firstPart) / 2;
    bisect(firstPart, middle);
    bisect(middle, endPart);
  }

  const SerialMatrix& matrix_;
  int parts_;
  std::vector<std::size_t> transposedOffsets_;
  std::vector<int> transposedRows_;
  std::size_t hubDegree_ = 0;
  std::vector<int> order_;
  std::vector<int> queue_;
  std::vector<int> stamps_;
  int lastStamp_ = 0;
};

}  // namespace

std::vector<int> partitionRows(const SerialMatrix& matrix, int parts) {
  return parts == 1 ? std::vector<int>(matrix.rowCount, 0) : Bisection(matrix, parts).owners();
}

}  // namespace Pommel::IO
