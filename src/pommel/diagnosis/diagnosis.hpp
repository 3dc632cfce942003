#pragma once

#include <optional>

#include "pommel/sparse/row_sample.hpp"
#include "pommel/structure/system.hpp"
#include "pommel/unknowns/components.hpp"

namespace Pommel {

/// The physics that a square matrix stands for.
struct Physics {
  RowSample rows;
  /// The strength of convection across the whole domain; 0 for a symmetric matrix.
  double reynolds = 0;

  bool isSymmetric() const { return rows.isSymmetric(); }
  /// Whether there is a mass term, as in a time step or in porous flow.
  bool hasReaction() const { return rows.hasReaction(); }
  /// Whether a treatment of convection repays its cost.
  bool isConvective() const;
};

/// Collective.
Physics physicsOf(const Matrix& a);

/// What kind of system this is. The plan and the methods decide from it, and the report prints it.
struct Diagnosis {
  /// The discretisation of the leading block A.
  enum class Element {
    /// A is zero.
    None,
    /// Nearly all of its rows hold a diagonal entry alone.
    Diagonal,
    /// Its links are mostly negative, as with finite differences and linear elements.
    LowOrder,
    /// Many links are positive, as with quadratic elements, elasticity and mass matrices.
    General,
    /// It maps the gradient of each multiplier to zero, or with a mass term to a multiple of that constraint.
    PlanarEdges,
    SpatialEdges
  };

  /// How the second field constrains the first.
  enum class Constraints {
    None,
    /// Each leading unknown enters about two constraints, as a flux between two cells does.
    Graph,
    /// Few constraints act on a small part of the unknowns, as in contact.
    Surface,
    General
  };

  Physics leading;
  Element element = Element::None;
  Constraints constraints = Constraints::None;
  /// Whether A is zero, or a large part of the space lies in or near its null space.
  bool singularLeading = true;
  /// Whether the last field has a block of its own that counts beside its Schur complement.
  bool hasCorner = false;
  /// Whether A maps the constant to zero, so that only the constraints hold the body in place.
  bool floats = false;
  /// The components of the leading field. They are sought only for convection with graph constraints.
  std::optional<Components> components;
  /// Where A is a differential operator beside a mass matrix, 1 for the rows of the latter.
  std::optional<Buffer<int>> massLikePart;
  /// The same where they are the two ends of a chain: the field that holds the mass matrix.
  std::optional<int> massLikeEnd;
  /// Whether the mass-like part is diagonal, as the block of bubble functions is.
  bool hasBubbles = false;
  /// In optimal control: the constraint that each state unknown belongs to, and −1 for a control.
  std::optional<Buffer<int>> states;
  /// Whether A's term without derivatives takes both signs, as that of Newton's method for convection does.
  bool indefiniteReaction = false;
  /// Whether edge elements have a mass term, as in a time-harmonic problem.
  bool edgeMass = false;
  /// The dimension of K's null space, as far as it was found or supplied.
  int nullity = 0;

  bool hasEdgeElements() const { return element == Element::PlanarEdges || element == Element::SpatialEdges; }

  /// In sentences for the report.
  std::vector<std::string> findings() const;
};

/// Collective. It costs a few products with A.
Diagnosis diagnose(const System& system);

}  // namespace Pommel
