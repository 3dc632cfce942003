#pragma once

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>

namespace Teko {
class RequestHandler;
}

namespace Pommel {

/// Registers Pommel's types with Teko. Registers the solver type "Pommel", and Teko, MueLu, RefMaxwell and
/// Ifpack2, with `builder` where it lacks them. Calling it again does nothing, so pass `handler`, which
/// answers requests for optional data, the first time.
void enable(Stratimikos::DefaultLinearSolverBuilder& builder,
            const Teuchos::RCP<Teko::RequestHandler>& handler = Teuchos::null);

}  // namespace Pommel
