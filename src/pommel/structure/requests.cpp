#include "pommel/structure/requests.hpp"

#include <Teko_RequestHandler.hpp>
#include <array>
#include <cmath>

#include "pommel/interop/tpetra.hpp"
#include "pommel/interop/unwrap.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

template <class Data>
Data ask(const RCP<Teko::RequestHandler>& handler, const Comm& comm, const std::string& name) {
  Data data;
  std::string problem;
  try {
    if (!handler.is_null()) data = handler->request<Data>(name);
  } catch (const std::exception& error) {
    // Teko has no other way to tell that no callback answers.
    if (std::string(error.what()).find("could not find appropriate callback") == std::string::npos)
      problem = text("the request for \"", name, "\" failed: ", error.what());
  }
  std::array<double, 2> counts{problem.empty() ? 0.0 : 1.0, data.is_null() ? 0.0 : 1.0};
  sumAll(comm, counts.data(), 2);
  const auto [failed, answered] = counts;
  if (failed > 0) throwIfAny(comm, problem);
  if (answered > 0 && answered < comm->getSize())
    throw Error(text("\"", name, "\" is supplied on some ranks only"));
  return data;
}

}  // namespace

ThyraOperator Requests::request(const std::string& name) const {
  return ask<ThyraOperator>(handler_, comm_, name);
}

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

bool Requests::hasVectors(const std::string& name) const {
  return !ask<RCP<ThyraVectors>>(handler_, comm_, name).is_null();
}

std::vector<Vector> Requests::vectors(const std::string& name, const Layout& layout) const {
  const auto supplied = ask<RCP<ThyraVectors>>(handler_, comm_, name);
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

std::vector<Values> Requests::coordinates(const Layout& layout) const {
  std::vector<Values> axes;
  try {
    for (const Vector& axis : vectors("Coordinates", layout)) axes.push_back(copyToHost(axis));
  } catch (const Error&) {
    return {};
  }
  return axes;
}

}  // namespace Pommel
