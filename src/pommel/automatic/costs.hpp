#pragma once

#include "pommel/structure/system.hpp"

/// What each kind of stage should take to set up and to gain eight digits, in the unit of `noteWork`. The
/// models were fitted to the corpus and the survey on one machine, and are good to a factor of two.
namespace Pommel {

/// A multigrid whose steps are as many as usual.
double multigridWork(const System& system);

/// Collective. The top separator of K's graph, which decides the dense work of a factorisation.
double separatorOf(const System& system);
/// Pommel's own factorisation, which runs on one rank, and MUMPS on all. The first counts each idle rank too.
double frontalWork(const System& system, double separator, bool single);
double mumpsWork(const System& system, double separator);

}  // namespace Pommel
