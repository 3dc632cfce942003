#pragma once

#include "pommel/sparse/block_matrix.hpp"

namespace Pommel {

/// An exact or approximate inverse that can follow its matrix through a Newton or time loop.
class Inverse : public Operator {
 public:
  /// Collective. Takes new values on the same layout, and keeps what depends little on them.
  virtual void refresh(const BlockMatrixPtr& a) = 0;

 protected:
  using Operator::Operator;
};

}  // namespace Pommel
