#pragma once

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>

namespace Pommel {

bool hasPreconditioner(const Stratimikos::DefaultLinearSolverBuilder& builder, const std::string& name);

/// Registers "Ifpack2", "MueLu" and "MueLuRefMaxwell" where the builder lacks them.
void addInnerSolvers(Stratimikos::DefaultLinearSolverBuilder& builder);

}  // namespace Pommel
