#pragma once

#include "pommel/settings/settings.hpp"
#include "pommel/structure/requests.hpp"

namespace Pommel {

/// The field of each local row of a flat matrix. No field is empty on all ranks.
struct Fields {
  Buffer<int> labels;
  int count = 1;
  /// How they were obtained, for the report.
  std::string origin;
};

/// The keys with which users describe the fields.
const Keys& fieldKeys();

/// Collective. The fields that the user describes, by a key or by the request "Field Labels"; else those
/// that `detectFields` finds. `space` is the matrix's range.
Fields fieldsOf(const MatrixPtr& k, const ThyraSpace& space, const Settings& settings,
                const Requests& requests);

/// Collective. Finds the fields from the diagonal and the couplings. The result does not depend on the
/// ordering, the signs or the scaling of the unknowns, except that interleaving helps a difficult case.
Fields detectFields(const MatrixPtr& k, const ThyraSpace& space);

/// Collective. Numbers the labels that occur from 0, in ascending order. They must lie below `limit`.
Fields compacted(const Comm& comm, Buffer<int> labels, int limit, std::string origin);

}  // namespace Pommel
