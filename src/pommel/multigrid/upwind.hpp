#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Pommel {

/// The smoothers cope with this cell Péclet number.
constexpr double toleratedPeclet = 0.8;

/// Collective. A with just enough artificial diffusion on each link to hold its cell Péclet number down.
///
/// Each coarser Galerkin matrix has more convection than the last, and no smoother converges once that
/// dominates. Row sums are kept. Returns A itself where no link needs it.
/// A `share` of 1 is full upwinding, which would cost the coarse grid its accuracy.
MatrixPtr upwinded(const MatrixPtr& a, double share = 0.55);

}  // namespace Pommel
