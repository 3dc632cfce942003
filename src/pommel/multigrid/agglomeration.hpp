#pragma once

#include "pommel/multigrid/aggregation.hpp"

namespace Pommel {

/// Collective. Moves the coarse unknowns of neighbouring ranks onto one of them, until each rank that keeps
/// some has about `leastRows`. On fewer rows a rank would spend its time on messages, and its smoother and
/// its aggregates would see little but their borders.
Coarsening agglomerated(Coarsening coarsening, int leastRows);

}  // namespace Pommel
