#pragma once

#include <functional>

#include "pommel/unknowns/row_summary.hpp"

namespace Pommel {

/// What one quick pass over the user's matrix tells on this rank.
struct Digest {
  explicit Digest(const BlockMatrix& source);
  bool operator==(const Digest& other) const { return pattern == other.pattern && values == other.values; }

  /// Checksums.
  std::uint64_t pattern = 0;
  std::uint64_t values = 0;
  Count entries = 0;
  Count nonzeros = 0;
  bool isFinite = true;
};

/// Where each entry of a system's blocks lies in the user's matrix. It copies new values in one short pass,
/// and onto the same patterns, whose symbolic work is then found again. All members are collective.
class EntryMap {
 public:
  /// `split` takes any matrix on the pattern of `source` into blocks. A block of `earlier` whose pattern was
  /// another shows that entries vanish by chance. Its stored zeros are then kept, unless there are many.
  EntryMap(const BlockMatrix& source, const Digest& digest, const RowSummary& summary,
           const std::function<SplitMatrix(const BlockMatrix&)>& split, const BlockMatrix& earlier);

  /// Nothing unless the matrix has the same summary's fingerprint, and its entries lie where the map has
  /// them.
  std::optional<SplitMatrix> copy(const BlockMatrix& source, const Digest& digest) const;

 private:
  struct Block {
    PatternPtr pattern;
    /// Among all local entries of the source; −1 for the 1 of an unused unknown.
    HostArray<int> places;
    Count nonzeros = 0;
  };
  /// The places of a row's diagonal entry and of its largest other entry, or −1, and the sign of the former.
  struct Row {
    int diagonal = -1;
    int link = -1;
    int sign = 0;
  };

  static Block blockFrom(const MatrixPtr& numbered, const double* values, bool mayKeepZeros,
                         const MatrixPtr& earlier);
  void noteRows(const BlockMatrix& source);
  bool rowsAreAlike(const double* values) const;

  std::uint64_t pattern_;
  std::vector<Layout> fields_;
  /// Row after row, and then the same for the fixed columns.
  std::vector<Block> blocks_;
  Buffer<Row> rows_;
  Count unused_ = 0;
};

}  // namespace Pommel
