#include "pommel/krylov/ritz_spread.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <array>
#include <cmath>

namespace Pommel {
namespace {

/// The spread and the least modulus after `size` steps. Ranks on different processors may round them
/// differently.
std::pair<double, double> spreadOnThisRank(const Workspace& workspace, std::size_t size) {
  const int n = static_cast<int>(size);
  if (n < 2) return {1, 0};
  std::vector<double> square(size * size);
  for (std::size_t j = 0; j < size; ++j)
    std::copy_n(workspace.hessenberg[j].begin(), std::min(j + 2, size), &square[j * size]);

  // They are the eigenvalues of H + h²·H⁻ᵀ·e·eᵀ, for the last unit vector e and the entry h below H.
  const Teuchos::LAPACK<int, double> lapack;
  std::vector<double> factors = square;
  std::vector<int> pivots(size);
  std::vector<double> change(size);
  change.back() = std::pow(workspace.hessenberg[size - 1].back(), 2);
  int status = 0;
  lapack.GETRF(n, n, factors.data(), n, pivots.data(), &status);
  if (status == 0) lapack.GETRS('T', n, 1, factors.data(), n, pivots.data(), change.data(), n, &status);
  for (std::size_t i = 0; i < size; ++i) square[(size - 1) * size + i] += change[i];
  if (status != 0 || !std::all_of(square.begin(), square.end(), [](double v) { return std::isfinite(v); }))
    return {1, 0};

  std::vector<double> moduli(size);
  std::vector<double> imaginary(size);
  lapack.HSEQR('E', 'N', n, 1, n, square.data(), n, moduli.data(), imaginary.data(), nullptr, 1,
               factors.data(), n * n, &status);
  for (std::size_t i = 0; i < size; ++i) moduli[i] = std::hypot(moduli[i], imaginary[i]);
  std::sort(moduli.begin(), moduli.end());
  return {status == 0 && moduli[0] > 0 ? moduli[size / 2] / moduli[0] : 1, moduli[0]};
}

}  // namespace

RitzSpread ritzSpread(const Workspace& workspace) {
  // The work grows as the cube, and the first steps have seen the outliers that matter.
  constexpr std::size_t mostSteps = 100;
  // GMRES may gain nothing in one step, so the comparison is with two steps before.
  constexpr std::size_t stepsBack = 2;
  constexpr double settledChange = 0.1;
  const std::size_t size = std::min(workspace.hessenberg.size(), mostSteps);
  const Comm& comm = workspace.layout().comm();
  const auto [now, least] = spreadOnThisRank(workspace, size);
  const double before = spreadOnThisRank(workspace, std::max(size, stepsBack) - stepsBack).second;
  const bool settled = std::abs(least - before) < settledChange * least;
  std::array<double, 2> spreads{now, settled ? 1 : now};
  maxAll(comm, spreads.data(), 2);
  return {spreads[0], spreads[1]};
}

}  // namespace Pommel
