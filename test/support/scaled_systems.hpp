#pragma once

#include <string>

#include "support/distributed.hpp"

namespace Pommel::Test {

/// A small saddle point system with a known solution, and the ways in which codes disguise one.
struct KnownSystem {
  enum class Physics { Stokes, Darcy, Contact, Optimisation };
  enum class Boundary { Eliminated, IdentityRows, ScaledRows, Penalty };
  enum class Scaling { None, Fields, Rows, Columns, Symmetric, Similar, RowsAndColumns };

  /// On a grid of `cells` by `cells`, with random coefficients. `penalty` is the diagonal entry for
  /// ScaledRows and Penalty.
  KnownSystem(Physics physics, int cells, Boundary boundary, double penalty, Random& random);

  /// By random powers of ten up to 10^±decades.
  void scale(Scaling scaling, int decades, Random& random);

  /// The largest relative error of a field, in the present units or in the original ones.
  double errorOf(const Dense& computed) const;

  Sparse k;
  Dense b;
  /// From dense elimination, before any scaling.
  Dense x;
  /// The unknown of the scaled system times this is the original one.
  std::vector<double> units;
  int leading = 0;
};

}  // namespace Pommel::Test
