#pragma once

#include "pommel/gallery/numbering.hpp"

namespace Pommel::Gallery {

enum class Drive { lid, buoyancy, manufactured };

/// The equations  σu + w·∇u − div(ν∇u) + ∇p = f,  −div u = 0  on the unit square or cube.
struct Flow {
  /// The lid is the wall y = 1, and moves along x at speed 1. Gravity points down y.
  static constexpr int verticalAxis = 1;
  /// The wind has no z component.
  static constexpr int windComponents = 2;

  int dimension = 2;
  double viscosity = 1;
  double reaction = 0;
  /// The viscosity is this many times as large in the inclusions.
  double contrast = 1;
  bool windy = false;
  Drive drive = Drive::lid;

  double viscosityAt(const Point& x) const;
  double wind(int component, const Point& x) const;
  double force(int component, const Point& x) const;
  /// The manufactured solution. Component `dimension` is the pressure.
  double solution(int component, const Point& x) const;
};

/// Each component of the wind is the product of these factors over the axes.
double windFactor(int component, int axis, double x);

}  // namespace Pommel::Gallery
