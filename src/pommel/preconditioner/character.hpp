#pragma once

#include "pommel/diagnosis/diagnosis.hpp"
#include "pommel/settings/settings.hpp"

/// How far a diagnosis can be trusted: for a later matrix, and without a trial solve.
namespace Pommel {

/// Collective. In what way the unknowns of `system` are others than those of `earlier`; empty if they are
/// not.
std::string changeOfUnknowns(const System& earlier, const System& system);

/// Collective. In what way `system` is no longer of the kind that `planned` describes; empty if it still is.
/// Only the physics of the leading block is found again, and not the whole diagnosis.
std::string changeOfCharacter(const Diagnosis& planned, const System& system);

/// Whether only a trial solve can tell that `stage`, the settings of Auto's first choice, is fast.
bool leavesChoiceOpen(const System& system, const Diagnosis& diagnosis, const ParameterList& stage);

}  // namespace Pommel
