#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// Collective. A with just enough artificial diffusion on each link to hold its cell Péclet number down.
///
/// Each coarser Galerkin matrix has more convection than the last, and no smoother converges once that
/// dominates. Row sums are kept. Returns A itself where no link needs it.
MatrixPtr upwinded(const MatrixPtr& a);

}  // namespace Pommel
