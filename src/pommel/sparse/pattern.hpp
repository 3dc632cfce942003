#pragma once

#include <optional>

#include "pommel/kernels/rows.hpp"
#include "pommel/parallel/halo.hpp"

namespace Pommel {

class Pattern;
using PatternPtr = std::shared_ptr<const Pattern>;

/// Where the entries of a distributed sparse matrix lie. Its column indices are the extended indices of its
/// halo. Matrices that differ only in their values share a pattern, and with it the symbolic work done on it.
class Pattern {
 public:
  /// Collective. `ghosts` are sorted; those that no entry uses are dropped.
  Pattern(Layout rows, Layout columns, HostArray<int> starts, HostArray<int> indices,
          const GlobalIds& ghosts);

  const Layout& rows() const { return rows_; }
  const Layout& columns() const { return columns_; }
  const HostArray<int>& starts() const { return starts_; }
  const HostArray<int>& indices() const { return indices_; }
  int entryCount() const { return starts_(rows_.size()); }
  Count globalEntryCount() const { return globalEntryCount_; }
  const std::shared_ptr<const Halo>& halo() const { return halo_; }
  /// Empty without ghosts; else for each row whether it has a ghost column.
  const HostArray<char>& readsGhosts() const { return readsGhosts_; }
  /// The entry on the diagonal of each row; −1 where there is none.
  const Buffer<int>& diagonalPlaces() const;
  /// Collective. Whether each row is in ascending order.
  bool isSorted() const;

  /// Collective.
  bool equals(const Pattern& other) const;

  /// The pattern of the product with `right`, if one was noted. It is kept while both patterns live.
  PatternPtr productWith(const PatternPtr& right) const;
  void noteProduct(const PatternPtr& right, PatternPtr result) const;

 private:
  GlobalIds keepUsedGhosts(const GlobalIds& ghosts);

  Layout rows_;
  Layout columns_;
  HostArray<int> starts_;
  HostArray<int> indices_;
  Count globalEntryCount_;
  std::shared_ptr<const Halo> halo_;
  HostArray<char> readsGhosts_;
  mutable Buffer<int> diagonalPlaces_;

  mutable std::optional<bool> sorted_;
  mutable std::vector<std::pair<std::weak_ptr<const Pattern>, PatternPtr>> products_;
};

}  // namespace Pommel
