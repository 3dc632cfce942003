#pragma once

#include "pommel/sparse/matrix.hpp"

namespace Teko {
class RequestHandler;
}

namespace Pommel {

/// Optional data that the application supplies through Teko's RequestHandler: matrices as Teko::LinearOp and
/// vectors as Teko::MultiVector. Each must be distributed and ordered on the ranks as its field is.
class Requests {
 public:
  Requests(const RCP<Teko::RequestHandler>& handler, Comm comm) : handler_(handler), comm_(std::move(comm)) {}

  /// Collective.
  bool hasMatrix(const std::string& name) const { return !request(name).is_null(); }
  bool hasVectors(const std::string& name) const;
  /// Collective. Null if it is not supplied.
  MatrixPtr matrix(const std::string& name, const Layout& rows, const Layout& columns) const;
  /// Collective. The columns; none if they are not supplied.
  std::vector<Vector> vectors(const std::string& name, const Layout& layout) const;
  /// Collective. The axes of "Coordinates"; none unless they have a row for each unknown of `layout`.
  std::vector<Values> coordinates(const Layout& layout) const;

  const RCP<Teko::RequestHandler>& handler() const { return handler_; }

 private:
  ThyraOperator request(const std::string& name) const;

  RCP<Teko::RequestHandler> handler_;
  Comm comm_;
};

}  // namespace Pommel
