#pragma once

#include "pommel/base/array.hpp"
#include "pommel/parallel/layout.hpp"

namespace Pommel {

/// A part of a field that stands for one thing, as a velocity does beside a temperature.
struct Quantity {
  enum class Kind {
    Plain,
    /// Its block is like a mass matrix, as that of a flux or of bubble functions is.
    MassLike,
    /// No other field acts on it.
    Unconstrained
  };
  Kind kind = Kind::Plain;
  /// The number of its components.
  int width = 1;
  /// On all ranks together. Rows without links count for no node, and components may be known without nodes.
  GlobalOrdinal unknowns = 0;
  GlobalOrdinal nodes = 0;

  bool hasNodes() const { return width > 1 && nodes > 0; }
};

/// What each local unknown of a field is.
struct Sites {
  std::vector<Quantity> quantities;
  Buffer<int> quantity;
  Buffer<int> component;
  /// One row of its node, the same for all of them; −1 for a row without links in the field's own block.
  Buffer<int> leader;
  /// For each axis, where the application supplied them.
  std::vector<Values> coordinates{};

  /// One number for each component of each quantity, from 0.
  Buffer<int> slots() const;
  int slotCount() const;
  /// The one quantity, if there is no other and it has nodes.
  const Quantity* vectorField() const {
    return quantities.size() == 1 && quantities[0].hasNodes() ? quantities.data() : nullptr;
  }
};
using SitesPtr = std::shared_ptr<const Sites>;

/// Collective. The sites of the rows that have this label, without the quantities and components that those
/// lack.
SitesPtr sitesLabelled(const Comm& comm, const Sites& sites, const Buffer<int>& labels, int label);

}  // namespace Pommel
