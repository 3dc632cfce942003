#pragma once

#include <complex>

#include "pommel/operators/compose.hpp"

/// Eigenvalue estimates. All are collective, and give the same result on every rank.
namespace Pommel {

using Eigenvalues = std::vector<std::complex<double>>;

/// The Ritz values after at most `steps` of Arnoldi's method, which is Lanczos's for a symmetric operator.
/// It starts in the operator's range, which keeps a null space out.
Eigenvalues ritzValues(const Layout& layout, const Action& a, int steps);

/// All eigenvalues, from a dense copy on every rank. For small systems only.
Eigenvalues denseEigenvalues(const Layout& layout, const Action& a);

struct Extremes {
  double least;
  double greatest;
  double geometricMean() const { return std::sqrt(least * greatest); }
};

/// The extreme moduli, leaving out zeros of a null space. {1, 1} if nothing else is left.
Extremes extremeModuli(const Eigenvalues& values);
Extremes extremeModuli(const Operator& a, int steps);

}  // namespace Pommel
