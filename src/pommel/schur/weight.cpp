#include "pommel/schur/weight.hpp"

#include "pommel/operators/compose.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {

Keys weightKeys() {
  const auto kinds = [] {
    std::vector<std::string> names{"Identity", "BBt"};
    names.insert(names.end(), schurStrategies().begin(), schurStrategies().end());
    return names;
  };
  return {Key::registered("Weight", kinds,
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
