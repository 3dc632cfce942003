#pragma once

#include "pommel/settings/settings.hpp"
#include "pommel/structure/requests.hpp"
#include "pommel/unknowns/row_summary.hpp"

namespace Pommel {

/// The field of each local row of a flat matrix. No field is empty on all ranks.
struct Fields {
  Buffer<int> labels;
  int count = 1;
  /// How they were obtained, for the report.
  std::string origin;
  /// Whether they were found, so that the rows of one field need not share a convention for their sign.
  bool detected = false;
  /// Whether some of them may be the components of one vector.
  bool mayBeComponents = false;
};

/// Whether the system may be recast for the methods.
inline const std::string simplifyKey = "Simplify";
inline const std::string stridedBlockingKey = "Strided Blocking";

/// The keys with which users describe the fields.
const Keys& fieldKeys();

/// Collective. The fields that the user describes, by a key or by the request "Field Labels"; else those
/// that `detectFields` finds. `space` is the matrix's range.
Fields fieldsOf(const MatrixPtr& k, const RowSummary& summary, const ThyraSpace& space,
                const Settings& settings, const Requests& requests);

/// Collective. Finds the fields from the diagonal and the couplings. The result does not depend on the
/// ordering, the signs or the scaling of the unknowns, except that interleaving helps a difficult case.
Fields detectFields(const MatrixPtr& k, const RowSummary& summary, const ThyraSpace& space);

/// Collective. For each field of K, the first field that is a component of the same vector, which is mostly
/// itself.
std::vector<int> firstComponents(const BlockMatrix& k);

/// Collective. The node of each local row by the key "Stride" or "Strided Blocking"; nothing without them.
std::optional<NodeKeys> stridedNodes(const Comm& comm, const ThyraSpace& space, const Settings& settings);

/// Collective. Numbers the labels that occur from 0, in ascending order. They must lie below `limit`.
Fields compacted(const Comm& comm, Buffer<int> labels, int limit, std::string origin);

}  // namespace Pommel
