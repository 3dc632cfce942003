#include "pommel/automatic/cost_model.hpp"

#include <cmath>

#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

// Nanoseconds, fitted to MUMPS and the multigrid cycle on one core. Only their ratios matter, and a model
// makes the same choice on every rank and in every run.
constexpr double iterationPerRow = 15;
constexpr double iterationPerEntry = 2;
constexpr double factorPerRow = 1500;
constexpr double factorPerEntry = 100;
/// The dense work of a nested dissection grows with the cube of its top separator.
constexpr double factorPerSeparatorCubed = 0.03;

}  // namespace

double factorisationCost(const System& system) {
  const auto n = static_cast<double>(system.layout().globalSize());
  const auto entries = static_cast<double>(system.matrix()->globalEntryCount());
  const double separator = separatorSize(*joinBlocks(*system.matrix()));
  return (factorPerRow * n + factorPerEntry * entries + factorPerSeparatorCubed * std::pow(separator, 3)) /
         (iterationPerRow * n + iterationPerEntry * entries);
}

}  // namespace Pommel
