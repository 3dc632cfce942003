#pragma once

#include "pommel/structure/system.hpp"

/// How far each field of an iterate is from the solution. All functions are collective.
namespace Pommel {

struct FieldError {
  /// The error over the field's size, in the user's units or in natural ones, whichever gives more.
  double relative;
  /// In natural units. It keeps falling in a field whose solution is zero.
  double absolute;
  /// Whether the field and its error are both so small beside the others that it is not worth resolving.
  bool isZero;
};

/// From the error e of x. If e is only P⁻¹·r, the residual r must be given too. `boundary` holds the values
/// that x leaves out, or nothing.
std::vector<FieldError> estimateFieldErrors(const System& system, const ConstVector& x,
                                            const ConstVector& boundary, const ConstVector& e,
                                            const ConstVector* r = nullptr);

}  // namespace Pommel
