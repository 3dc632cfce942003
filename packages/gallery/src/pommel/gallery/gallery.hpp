#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "pommel/base/types.hpp"

/// Model saddle point problems, assembled in parallel. packages/gallery/README.md defines them.
namespace Pommel::Gallery {

/// A setting that the chosen problem does not have is an error.
struct Options {
  /// Cells along a side; interior points along a side for stokes-arrow and stokes-chain.
  int size = 16;
  int dimension = 2;
  /// 0.01 for oseen and 1 otherwise, if unset.
  std::optional<double> viscosity;
  /// The sigma of brinkman; 1e4 if unset.
  std::optional<double> reaction;
  /// Largest over least viscosity of stokes-contrast; 1e6 if unset.
  std::optional<double> contrast;
  /// "staggered" or "q2q1", for the flow problems.
  std::string discretisation = "staggered";
  /// "default", "ones" (b = K·1), "random", "manufactured", or "buoyancy" for stokes-contrast.
  std::string rhs = "default";
  std::uint64_t seed = 1;
  /// Whether to build Problem::matrices and Problem::coordinates.
  bool auxiliary = false;
};

/// Global ids start at 0 and run block after block. A rank owns the same slab of every field, in ascending
/// order of id. The row, domain and range maps are one map.
struct Problem {
  RCP<CrsMatrix> matrix;
  RCP<MultiVector> rhs;
  std::vector<GlobalOrdinal> blockSizes;
  /// "Pressure Mass Matrix" and "Velocity Mass Matrix" for flow, "Mass Matrix" and "Discrete Gradient" for
  /// maxwell. Their ids start at 0 in each field, with the field's distribution and order.
  std::map<std::string, RCP<CrsMatrix>> matrices;
  /// The nodes of maxwell, on the domain map of the discrete gradient. Null otherwise.
  RCP<MultiVector> coordinates;
  /// Null where unknown. A flow's pressure is determined only up to a constant.
  RCP<MultiVector> exactSolution;
  std::string description;
};

/// Collective. The entries of the result do not depend on the number of ranks.
Problem make(const std::string& name, const Options& options, const Comm& comm);

std::vector<std::string> names();

/// One line on the named problem.
std::string help(const std::string& name);

}  // namespace Pommel::Gallery
