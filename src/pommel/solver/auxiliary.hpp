#pragma once

#include <memory>
#include <string>

#include "pommel/base/types.hpp"

namespace Teko {
class RequestHandler;
}

namespace Pommel {

/// A short way to a Teko::RequestHandler that answers Pommel's requests.
///
/// Matrices: "Pressure Mass Matrix", "Schur Complement", "Velocity Mass Matrix", "PCD Operator", "Pressure
/// Laplace Operator", and for Maxwell "Mass Matrix" and "Discrete Gradient". Vectors: "Coordinates" (of the
/// nodes), "Near Null Space" (of the leading block), "Null Space" and "Field Labels" (of the whole system).
/// Each must be distributed, and ordered on each rank, as the unknowns that it belongs to.
class Auxiliary {
 public:
  Auxiliary();
  Auxiliary& setMatrix(const std::string& name, const RCP<const CrsMatrix>& matrix);
  Auxiliary& setVectors(const std::string& name, const RCP<const MultiVector>& vectors);
  const RCP<Teko::RequestHandler>& handler() const { return handler_; }

 private:
  struct Callbacks;
  std::shared_ptr<Callbacks> callbacks_;
  RCP<Teko::RequestHandler> handler_;
};

}  // namespace Pommel
