#include "pommel/schur/weight.hpp"

#include "pommel/algebra/compose.hpp"
#include "pommel/algebra/sparse.hpp"
#include "pommel/schur/parts.hpp"

namespace Pommel {

Keys weightKeys() {
  std::vector<std::string> kinds{"Identity", "BBt"};
  kinds.insert(kinds.end(), schurStrategies().begin(), schurStrategies().end());
  return {Key::choice("Weight", kinds,
                      "The matrix Q or W: the identity, B times its transpose, or a Schur strategy."),
          Key::real("Weight Scale", Range::positive(), "A factor on the weight.", 1)};
}

Weight::Weight(Context& context, SchurProblem problem, const std::string& otherwise)
    : context_(context),
      problem_(std::move(problem)),
      kind_(context.word("Weight", otherwise)),
      scale_(context.number("Weight Scale", 1)) {}

MatrixPtr Weight::matrix() const {
  if (kind_ == "Identity") return identityMatrix(problem_.layout, scale_);
  if (kind_ != "BBt") return scaled(scale_, schurMatrix(context_, kind_, problem_));
  SchurProblem bare = problem_;
  bare.corner = Teuchos::null;
  return weightedProduct(bare, Values(problem_.leading->rows().size(), scale_));
}

OperatorPtr Weight::inverse() const {
  if (hasMatrix(kind_)) return context_.invert(problem_.role, matrix(), problem_.field);
  return (1 / scale_) * schurInverse(context_, kind_, problem_);
}

}  // namespace Pommel
