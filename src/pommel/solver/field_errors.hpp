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

/// From the residual r of x, and an approximation e of K⁻¹·r. `boundary` holds the values that x leaves out,
/// or nothing.
std::vector<FieldError> estimateFieldErrors(const System& system, const ConstVector& x,
                                            const ConstVector& boundary, const ConstVector& r,
                                            const ConstVector& e);

/// The error along the constants that K maps to very little, which a preconditioner does not see. Adds it to
/// e, and returns whether the system has such a constant.
bool addSoftConstantError(const System& system, const ConstVector& r, const Vector& e);

}  // namespace Pommel
