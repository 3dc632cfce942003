#pragma once

#include "pommel/structure/fixed_rows.hpp"
#include "pommel/structure/units.hpp"

namespace Pommel {

/// The rows whose diagonal entry far outweighs their others, in natural units.
struct Penalties {
  /// The others change the solution by less than rounding does.
  RowFlags overwhelming;
  RowFlags moderate;
};

/// Collective.
Penalties findPenalties(const PositiveForm& form, const Units& units);

}  // namespace Pommel
