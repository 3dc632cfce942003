#include "pommel/direct/cost_model.hpp"

#include <cmath>

#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

constexpr double iterationPerRow = 15;
constexpr double iterationPerEntry = 2;
constexpr double factorPerRow = 1500;
constexpr double factorPerEntry = 100;
/// The dense work of a nested dissection grows with the cube of its top separator.
constexpr double factorPerSeparatorCubed = 0.03;

}  // namespace

double factorisationTime(const Matrix& a) {
  return factorPerRow * static_cast<double>(a.rows().globalSize()) +
         factorPerEntry * static_cast<double>(a.globalEntryCount()) +
         factorPerSeparatorCubed * std::pow(separatorSize(a), 3);
}

double iterationTime(const Layout& rows, Count entries) {
  return iterationPerRow * static_cast<double>(rows.globalSize()) +
         iterationPerEntry * static_cast<double>(entries);
}

}  // namespace Pommel
