#pragma once

#include "pommel/sparse/matrix.hpp"

/// Times in nanoseconds, fitted to MUMPS and the multigrid cycle on one core. Only their ratios matter, and a
/// model makes the same choice on every rank and in every run.
namespace Pommel {

/// Collective.
double factorisationTime(const Matrix& a);
/// One iteration with multigrid.
double iterationTime(const Layout& rows, Count entries);

}  // namespace Pommel
