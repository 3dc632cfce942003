#pragma once

#include "pommel/schur/schur.hpp"

namespace Pommel {

/// The keys "Weight" and "Weight Scale".
Keys weightKeys();

/// The matrix Q or W of a method: a multiple of the identity, of B·Bᵀ, or of an approximate Schur complement.
class Weight {
 public:
  /// `otherwise` is the kind if the user names none.
  Weight(Context& context, SchurProblem problem, const std::string& otherwise);

  const std::string& kind() const { return kind_; }
  /// The weight. Commutator and Fitted define only an inverse, and give the Diagonal strategy's matrix here.
  MatrixPtr matrix() const;
  OperatorPtr inverse() const;

 private:
  Context& context_;
  SchurProblem problem_;
  std::string kind_;
  double scale_;
};

}  // namespace Pommel
