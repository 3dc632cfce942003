#pragma once

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// An exact or approximate inverse that can follow its matrix through a Newton or time loop.
class Inverse : public Operator {
 public:
  /// Collective. Takes new values on the same layout, and keeps what depends little on them.
  virtual void refresh(const BlockMatrixPtr& a) = 0;

  /// Whether a factorisation inside it met a pivot at the level of rounding. The same on every rank.
  virtual bool looksSingular() const { return false; }

 protected:
  using Operator::Operator;
};

}  // namespace Pommel
