#include "pommel/structure/requests.hpp"

#include <Teko_RequestHandler.hpp>
#include <cmath>

#include "pommel/algebra/sparse.hpp"
#include "pommel/algebra/trilinos.hpp"
#include "pommel/algebra/unwrap.hpp"

namespace Pommel {
namespace {

template <class Data>
Data ask(const RCP<Teko::RequestHandler>& handler, const std::string& name) {
  if (handler.is_null()) return {};
  try {
    return handler->request<Data>(name);
  } catch (const std::runtime_error& error) {
    // Teko has no other way to tell that no callback answers.
    if (std::string(error.what()).find("could not find appropriate callback") == std::string::npos) throw;
    return {};
  }
}

}  // namespace

ThyraOperator Requests::request(const std::string& name) const { return ask<ThyraOperator>(handler_, name); }

MatrixPtr Requests::matrix(const std::string& name, const Layout& rows, const Layout& columns) const {
  const ThyraOperator supplied = request(name);
  if (supplied.is_null()) return {};
  MatrixPtr a = copyOf(supplied);
  if (a->rows().globalSize() != rows.globalSize() || a->columns().globalSize() != columns.globalSize()) {
    throw Error(text("\"", name, "\" is ", a->rows().globalSize(), " x ", a->columns().globalSize(),
                     ", but must be ", rows.globalSize(), " x ", columns.globalSize()));
  }
  if (!(a->rows() == rows && a->columns() == columns)) {
    throw Error(text("\"", name, "\" is not distributed over the ranks as its fields are"));
  }
  if (!std::isfinite(frobeniusNorm(*a))) throw Error(text("\"", name, "\" holds NaN or inf"));
  return a;
}

std::vector<Vector> Requests::vectors(const std::string& name, const Layout& layout) const {
  const auto supplied = ask<RCP<ThyraVectors>>(handler_, name);
  std::vector<Vector> result;
  try {
    for (int j = 0; !supplied.is_null() && j < columnCount(*supplied); ++j) {
      readColumn(*supplied, j, layout, result.emplace_back(makeVector(layout)));
      if (!std::isfinite(norm(layout.comm(), result.back()))) throw Error("a vector holds NaN or inf");
    }
  } catch (const Error& error) {
    throw Error(text("\"", name, "\": ", error.what()));
  }
  return result;
}

}  // namespace Pommel
