#include <array>
#include <cmath>

#include "pommel/simplify/elimination.hpp"
#include "pommel/sparse/dense.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// A tetrahedron with a bubble has 19 unknowns. Eliminating from larger cells costs more than it saves.
constexpr int longestCellRow = 28;
/// The components of a bubble, or a linear pressure.
constexpr int largestCellBlock = 4;
/// Fewer would not repay the copy of the matrix.
constexpr double leastCellShare = 0.2;
/// The neighbours of an unknown within a cell all meet each other, but for entries that vanish by symmetry.
constexpr double leastMetShare = 0.85;
/// A simplex has this many constraints, whose links with each other are worth their fill.
constexpr std::size_t constraintsOfCell = 4;
/// A smaller pivot in natural units is a penalty, and would leave a matrix that locks.
constexpr double leastPivot = 0.03;

class CellRows {
 public:
  explicit CellRows(const System& system)
      : k_(*system.matrix()), lengths_(wholeRowLengths(k_)), pivots_(lengths_.size()) {
    for (int f = 0; f < k_.fieldCount(); ++f) {
      for (int i = 0; !k_.block(f, f).is_null() && i < k_.field(f).size(); ++i)
        pivots_[k_.offset(f) + i] = k_.block(f, f)->diagonal()[i] / system.form().pivots[f][i];
    }
  }

  /// Collective. The length of the longest sampled row that lies within a cell; 0 if few do.
  int sampledLength() const {
    const int n = k_.rows().size();
    double balance = 0;
    int longest = 0;
    for (int i = 0; i < n; i += 1 + n / 101) {
      const bool inside = isCandidate(i, longestCellRow) && addsNoFill(i);
      balance += (inside ? 1 : 0) - leastCellShare;
      longest = std::max(longest, inside ? lengths_[i] : 0);
    }
    return sumAll(k_.comm(), balance) > 0 ? static_cast<int>(maxAll(k_.comm(), longest)) : 0;
  }

  /// Collective. The rows up to that length, where they form small groups that touch no other.
  Buffer<char> choose(int longest) const {
    const int n = k_.rows().size();
    Buffer<char> chosen(n);
    for (int i = 0; i < n; ++i) chosen[i] = isCandidate(i, longest) ? 1 : 0;
    RowWriter links(n, n);
    for (int i = 0; i < n; links.endRow(), ++i) {
      if (chosen[i] == 0) continue;
      links.reserve(longest);
      visitWholeRow(k_, i, [&](int j, double value) {
        if (j >= 0 && chosen[j] != 0) links.push(j, value);
      });
    }
    const Buffer<int> root = connectedParts(links.finish());
    Buffer<int> sizes(n);
    for (int i = 0; i < n; ++i) ++sizes[root[i]];
    for (int f = 0; f < k_.fieldCount(); ++f) {
      for (int g = 0; g < k_.fieldCount(); ++g) {
        if (k_.block(f, g).is_null()) continue;
        const Buffer<char> theirs = k_.block(f, g)->halo().extended(
            Buffer<char>(chosen.begin() + k_.offset(g), chosen.begin() + k_.offset(g + 1)));
        k_.block(f, g)->forEachGhostEntry([&](int i, int j, double) {
          if (theirs[j] != 0) sizes[root[k_.offset(f) + i]] = largestCellBlock + 1;
        });
      }
    }
    for (int i = 0; i < n; ++i) chosen[i] = chosen[i] != 0 && sizes[root[i]] <= largestCellBlock ? 1 : 0;
    return chosen;
  }

 private:
  bool isCandidate(int i, int longest) const {
    return lengths_[i] > 1 && lengths_[i] <= longest && pivots_[i] >= leastPivot;
  }

  /// The entries that the rows have in these columns.
  std::size_t countEntries(const std::vector<int>& rows, const std::vector<int>& columns) const {
    std::size_t count = 0;
    for (const int row : rows)
      visitWholeRow(k_, row, [&](int j, double) { count += std::count(columns.begin(), columns.end(), j); });
    return count;
  }

  bool addsNoFill(int i) const {
    std::vector<int> others;
    std::vector<int> constraints;
    visitWholeRow(k_, i, [&](int j, double) {
      if (j >= 0 && j != i) (j >= k_.offset(1) ? constraints : others).push_back(j);
    });
    if (constraints.size() > constraintsOfCell) return false;
    // On a regular grid many entries of B vanish. Filling them in may add more than the row takes away.
    const std::size_t newCouplings = others.size() * constraints.size() - countEntries(others, constraints);
    return newCouplings <= others.size() + constraints.size() &&
           static_cast<double>(countEntries(others, others)) >=
               leastMetShare * static_cast<double>(others.size() * others.size());
  }

  const BlockMatrix& k_;
  Buffer<int> lengths_;
  /// The diagonal in natural units.
  Values pivots_;
};

/// For a matrix whose connected parts are small, and each on one rank. Null if one is singular.
MatrixPtr inverseOfSmallParts(const MatrixPtr& e) {
  const Rows& rows = e->entries();
  const Buffer<int> root = connectedParts(rows);
  Buffer<std::array<int, largestCellBlock>> members(rows.count());
  Buffer<int> sizes(rows.count());
  Buffer<int> place(rows.count());
  for (int i = 0; i < rows.count(); ++i) members[root[i]][place[i] = sizes[root[i]]++] = i;
  RowWriter writer(rows.count(), rows.entryCount());
  bool regular = true;
  for (int i = 0; i < rows.count(); writer.endRow(), ++i) {
    const int size = sizes[root[i]];
    const auto& own = members[root[i]];
    std::array<double, std::size_t{largestCellBlock} * largestCellBlock> block{};
    for (int r = 0; r < size; ++r)
      rows.visit(own[r], [&](int j, double value) { block[r * size + place[j]] = value; });
    regular = regular && invertDense(block.data(), size, 0.0) > 0;
    writer.reserve(size);
    for (int c = 0; c < size; ++c) writer.push(own[c], block[place[i] * size + c]);
  }
  if (!onEveryRank(e->comm(), regular)) return {};
  return make<Matrix>(e->rows(), e->rows(), writer.finish());
}

}  // namespace

std::optional<Recasting> withoutCellUnknowns(const System& system, const Recasting* earlier) {
  if (system.layout().globalSize() <= leastEliminatedSystem || system.fieldCount() == 1 ||
      system.block(0, 0).is_null())
    return {};
  const CellRows rows(system);
  const int longest = rows.sampledLength();
  if (longest == 0) return {};
  return eliminated(system, rows.choose(longest), inverseOfSmallParts, "unknowns within cells", earlier);
}

}  // namespace Pommel
