#pragma once

#include "pommel/base/array.hpp"

namespace Pommel {

/// The order in which a smoother takes its rows, and which of them it may take at once.
///
/// Either each thread goes through a piece of the rows one by one, or all rows of one colour go at once, as a
/// GPU needs.
class SweepOrder {
 public:
  /// Where a row's neighbour lies. An `Outside` one may be updated at the same time, here or on another rank.
  enum class Side { Before, After, Outside };

  /// A piece for each thread.
  explicit SweepOrder(int size) : size_(size), pieces_(size) {}

  /// Greedy colours. `forEachNeighbour(i, visit)` calls `visit(j)` for each link of row i.
  template <class Neighbours>
  SweepOrder(int size, const Neighbours& forEachNeighbour) : size_(size), pieces_(size, 1), colours_(size) {
    // For each colour, the latest row that had a neighbour of it.
    std::vector<int> takenFor;
    for (int i = 0; i < size; ++i) {
      forEachNeighbour(i, [&](int j) {
        if (j >= 0 && j < i) takenFor[colours_[j]] = i;
      });
      const auto free = std::find_if(takenFor.begin(), takenFor.end(), [i](int row) { return row != i; });
      colours_[i] = static_cast<int>(free - takenFor.begin());
      if (free == takenFor.end()) takenFor.push_back(-1);
    }
    sortByColour(static_cast<int>(takenFor.size()));
  }

  bool isColoured() const { return !colourStarts_.empty(); }
  /// One, if the rows have colours.
  const Pieces& pieces() const { return pieces_; }
  /// The row that comes at a place of the forward order.
  int rowAt(int place) const { return isColoured() ? rows_(place) : place; }

  /// For the neighbour j of row i, which is in `piece`.
  Side sideOf(int j, int i, const Piece& piece) const {
    if (!piece.holds(j)) return Side::Outside;
    if (!isColoured()) return j < i ? Side::Before : Side::After;
    // A link that only one of its ends knows of may join two rows of a colour.
    return colours_[j] == colours_[i] ? Side::Outside
                                      : (colours_[j] < colours_[i] ? Side::Before : Side::After);
  }

  /// Calls the kernel `body(i)` for each row, forward for a `Step` of 1 and backward for −1.
  template <int Step, class Body>
  void sweep(const char* name, const Body& body) const {
    if (!isColoured()) {
      return pieces_.forEach([&](const Piece& piece) {
        const Body own = body;  // A local, which stores cannot alias.
        const int end = Step > 0 ? piece.end : piece.begin - 1;
        for (int i = Step > 0 ? piece.begin : piece.end - 1; i != end; i += Step) own(i);
      });
    }
    const int count = static_cast<int>(colourStarts_.size()) - 1;
    for (int k = 0; k < count; ++k) {
      const int colour = Step > 0 ? k : count - 1 - k;
      const int first = colourStarts_[colour];
      forEach<leastSharedRows>(name, colourStarts_[colour + 1] - first,
                               Listed<Body>{rowsOnDevice_.data() + first, body});
    }
  }

  template <class Body>
  struct Listed {
    const int* rows;
    Body body;
    KOKKOS_FORCEINLINE_FUNCTION void operator()(int k) const { body(rows[k]); }
  };

 private:
  /// A row is some tens of operations.
  static constexpr int leastSharedRows = 512;

  void sortByColour(int count);

  int size_;
  Pieces pieces_;
  Buffer<int> colours_;
  std::vector<int> colourStarts_;
  HostArray<int> rows_;
  DeviceArray<int> rowsOnDevice_;
};

}  // namespace Pommel
