#pragma once

#include "pommel/settings/settings.hpp"
#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// Collective. The library entry of MueLu or Ifpack2 that suits A. `nearNullSpace` is asked only for MueLu,
/// and may give no vectors, which stands for the constant.
ParameterList trilinosSolverFor(const Matrix& a, const std::function<std::vector<Vector>()>& nearNullSpace);

}  // namespace Pommel
