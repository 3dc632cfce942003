#pragma once

#include <string>

#include "pommel/estimate/spectrum.hpp"

/// The stationary iteration with P = [αA 0; −βB γQ], for SPD A and Q, where μ ranges over the eigenvalues of
/// Q⁻¹·B·A⁻¹·Bᵀ. Its eigenvalues are 1 − 1/α and the roots of αγλ² + (γ − 2αγ + βμ)λ + γ(α−1) + (1−β)μ.
namespace Pommel {

struct Relaxation {
  double alpha;
  double beta;
  double gamma;
};

double spectralRadius(const Relaxation& parameters, const Extremes& mu);

/// γ > 0, α > ½ and 1 − γ/μmax < β < ½ + γ(2α − 1)/μmax
bool converges(const Relaxation& parameters, double greatestMu);
/// That region in words and numbers.
std::string describeRegion(const Relaxation& parameters, double greatestMu);

/// The parameters with the spectral radius (√μmax − √μmin)/(√μmax + √μmin).
Relaxation optimalRelaxation(const Extremes& mu);

}  // namespace Pommel
