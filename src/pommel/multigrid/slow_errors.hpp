#pragma once

#include "pommel/multigrid/vector_field.hpp"

namespace Pommel {

struct SlowError {
  Vector error;
  /// What the last cycle left of it.
  double rate;
};

/// Where the power method starts. The response to a load is rich in bending, which then shows in three steps.
/// The rotation of a stiff inclusion needs a rough part too, and that takes more steps to die away.
enum class FirstError { Smooth, SmoothAndRough };

/// Collective. The error that `cycle` damps least, after some steps of the power method.
SlowError slowError(const VectorField& field, const Operator& cycle, FirstError start, int steps,
                    unsigned seed = 0);

}  // namespace Pommel
