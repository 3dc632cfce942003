#pragma once

#include "pommel/multigrid/multigrid.hpp"
#include "pommel/multigrid/vector_field.hpp"

/// The search for coarse grids that hold a vector field's soft modes. All functions are collective.
namespace Pommel {

/// Aggregates hold translations but no rotations. Where those matter, as in a slender or a stiff part, a
/// cycle leaves more than this of some error. Elsewhere it leaves about half.
constexpr double poorRate = 0.85;
/// With the modes, the few errors that are damped less than that cost GMRES a step or two each, up to here.
constexpr double hopelessRate = 0.97;
/// A cycle leaves a null vector as it is.
constexpr double nullRate = 0.999;

/// What `cycle` leaves of the error that it damps least.
double slowestRate(const VectorField& field, const Operator& cycle);
/// The same at a third of the cost, for the finest grid. It notices bending, but may miss a small inclusion.
double glancedRate(const VectorField& field, const Operator& cycle);

struct ModeCycle {
  RCP<Inverse> cycle;
  /// For the description.
  std::string modes{};
  double rate = 1;
};

/// Improves on `cycle` with the supplied modes, and with found ones if those do not help. `build` makes a
/// cycle through some prolongators. `incidence` has a 1 at the node of each row.
ModeCycle withSoftModes(const VectorField& field, const MatrixPtr& incidence,
                        const std::vector<Vector>& supplied, RCP<Inverse> cycle,
                        const MultigridOptions& options,
                        const std::function<RCP<Inverse>(const std::vector<MatrixPtr>&)>& build);

}  // namespace Pommel
