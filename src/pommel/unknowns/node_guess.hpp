#pragma once

#include <optional>

#include "pommel/unknowns/row_summary.hpp"

namespace Pommel {

/// The nodes of one quantity. Both arrays have −1 for the rows of any other, and for rows without links.
struct NodeGuess {
  int width;
  Buffer<int> leaders;
  Buffer<int> components;
};

/// Collective. Groups the `members` by their keys, and tells the components of each group apart. Nothing if
/// few rows share a key, or if the check of the components fails.
std::optional<NodeGuess> nodesByKeys(const Matrix& a, const NodeKeys& keys, const Buffer<char>& members);

}  // namespace Pommel
