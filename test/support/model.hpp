#pragma once

#include "pommel/gallery/gallery.hpp"
#include "support/checks.hpp"

namespace Pommel::Test {

/// A gallery problem, both distributed and as a copy on every rank.
struct Model {
  Model(const std::string& name, int size, Gallery::Options options = {});

  int size() const { return k.size(); }
  /// The unknowns of the first field.
  int leading() const { return static_cast<int>(problem.blockSizes[0]); }
  /// With the problem's auxiliary matrices, if it was built with them.
  Solver solver(const ParameterList& parameters = {}) const;
  Solution solve(const ParameterList& parameters = {}) const;
  Solution solve(const std::string& settings) const { return solve(parse(settings)); }

  Gallery::Problem problem;
  Distribution distribution;
  Sparse k;
  Dense b;
};

Gallery::Options withAuxiliary();
Gallery::Options withViscosity(double viscosity);
Gallery::Options taylorHood();

}  // namespace Pommel::Test
