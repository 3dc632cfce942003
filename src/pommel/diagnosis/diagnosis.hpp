#pragma once

#include <optional>

#include "pommel/multigrid/components.hpp"
#include "pommel/sparse/row_sample.hpp"
#include "pommel/structure/system.hpp"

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
    /// It maps the gradient of each multiplier to zero.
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
  /// The components of the leading field. They are sought only for convection with graph constraints.
  std::optional<Components> components;
  /// The dimension of K's null space, as far as it was found or supplied.
  int nullity = 0;

  bool hasEdgeElements() const { return element == Element::PlanarEdges || element == Element::SpatialEdges; }

  /// In sentences for the report.
  std::vector<std::string> findings() const;
};

/// Collective. It costs a few products with A.
Diagnosis diagnose(const System& system);

}  // namespace Pommel
