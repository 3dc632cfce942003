#pragma once

#include "pommel/sparse/sites.hpp"
#include "pommel/structure/fields.hpp"
#include "pommel/structure/positive_form.hpp"

namespace Pommel {

/// What the unknowns of a system are. It is made once, at the door, and read by all that follows.
struct Unknowns {
  /// For the user's rows.
  Fields fields;
  /// The label of each field, in the order in which the methods take them.
  std::vector<int> order;
  /// The fields in that order. Their layouts carry their quantities, nodes and components.
  std::vector<Layout> layouts;
  /// Whether given fields were joined, as the components of one vector.
  bool joinsComponents = false;

  /// This rank's unknowns that belong to no equation: their place in the user's vector, and their id.
  std::vector<std::pair<int, GlobalOrdinal>> unused;
  GlobalOrdinal unusedCount = 0;

  /// The skew part of the diagonal blocks over their diagonal, in the block where that is largest. It is
  /// about 1e-16 for a symmetric matrix, 1e-8 for its Jacobian by differences, and else a cell Péclet number.
  double asymmetry = 0;

  /// That of the rows' summary. The record holds for any matrix with the same one.
  std::uint64_t fingerprint = 0;
};

/// Collective. Gives each field's layout its sites. `keys` are guesses at the nodes, for the user's rows, and
/// `ids` their ids, if they have any.
void describeFields(const Unknowns& unknowns, const PositiveForm& form, const std::vector<NodeKeys>& keys,
                    const GlobalIds& ids, const Requests& requests);

/// A sentence on each quantity that is more than a scalar field.
std::vector<std::string> findingsOn(const Unknowns& unknowns);

}  // namespace Pommel
