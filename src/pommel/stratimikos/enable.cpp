#include "pommel/stratimikos/enable.hpp"

#include <Teko_StratimikosFactory.hpp>

#include "pommel/inverse/stratimikos.hpp"
#include "pommel/teko/factories.hpp"

namespace Pommel {

void enable(Stratimikos::DefaultLinearSolverBuilder& builder, const RCP<Teko::RequestHandler>& handler) {
  registerTekoTypes();
  // Teko copies the builder, so the inner solvers come first.
  addInnerSolvers(builder);
  if (!hasPreconditioner(builder, "Teko")) Teko::addTekoToStratimikosBuilder(builder, handler);
}

}  // namespace Pommel
