// The registry of Schur strategies, and those that are one line long.

#include "pommel/schur/convection_diffusion.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {
namespace {

MatrixPtr diagonalOfSchur(Context& context, const SchurProblem& problem) {
  return diagonalMatrix(problem.layout, schurDiagonal(context, problem));
}

MatrixPtr productMatrix(Context& /*context*/, const SchurProblem& problem) {
  return weightedProduct(problem, inverseDiagonal(*problem.leading));
}

OperatorPtr productInverse(Context& context, const SchurProblem& problem) {
  return withoutConstant(context, problem,
                         context.invert(problem.role, productMatrix(context, problem), problem.field));
}

MatrixPtr suppliedMatrix(const Context& context, const SchurProblem& problem) {
  const Requests& requests = context.requests();
  if (MatrixPtr whole = requests.matrix("Schur Complement", problem.layout, problem.layout); !whole.is_null())
    return whole;
  const MatrixPtr mass = requests.matrix("Pressure Mass Matrix", problem.layout, problem.layout);
  if (mass.is_null()) throw Error(R"("Supplied" needs a "Schur Complement" or a "Pressure Mass Matrix")");
  return sum(1, mass, 1, problem.corner);
}

struct Registry {
  Registry() {
    add({"Diagonal", diagonalOfSchur});
    add({"Product", productMatrix, productInverse});
    add({"Commutator", {}, commutatorInverse});
    add({"Split", splitMatrix});
    add({"Matched", {}, matchedInverse});
    add({"Supplied", suppliedMatrix});
    add({"Fitted", {}, fittedInverse});
    add({"PCD", {}, convectionDiffusionInverse});
  }

  void add(SchurStrategy strategy) {
    if (!strategy.matrix && !strategy.inverse)
      throw Error(text("the Schur strategy \"", strategy.name, "\" has neither a matrix nor an inverse"));
    if (strategies.count(strategy.name) == 0) names.push_back(strategy.name);
    const std::string name = strategy.name;
    strategies[name] = std::move(strategy);
  }

  const SchurStrategy& find(const std::string& name) const {
    if (strategies.count(name) == 0) throw Error(unknownName("Schur strategy", name, names));
    return strategies.at(name);
  }

  std::vector<std::string> names;
  std::map<std::string, SchurStrategy> strategies;
};

Registry& strategyRegistry() {
  static Registry all;
  return all;
}

}  // namespace

void addSchurStrategy(SchurStrategy strategy) { strategyRegistry().add(std::move(strategy)); }

const std::vector<std::string>& schurStrategies() { return strategyRegistry().names; }

Key schurKey() {
  return Key::registered("Schur", schurStrategies,
                         "How the Schur complement of the leading block is approximated.");
}

std::string defaultStrategy(const Diagnosis& diagnosis) {
  if ((diagnosis.massLikePart && !diagnosis.hasBubbles) || diagnosis.massLikeEnd) return "Split";
  if (diagnosis.states) return "Matched";
  if (diagnosis.element == Diagnosis::Element::None || diagnosis.element == Diagnosis::Element::Diagonal)
    return "Product";
  // Constraints on a surface have a Schur complement of order −1, unlike any mass matrix.
  return diagnosis.constraints == Diagnosis::Constraints::Surface ? "Commutator" : "Fitted";
}

bool hasMatrix(const std::string& strategy) {
  // The weights Identity and BBt are no strategies, and are matrices.
  return strategyRegistry().strategies.count(strategy) == 0 || strategyRegistry().find(strategy).matrix;
}

MatrixPtr schurMatrix(Context& context, const std::string& strategy, const SchurProblem& problem) {
  const SchurStrategy& found = strategyRegistry().find(strategy);
  return found.matrix ? found.matrix(context, problem) : diagonalOfSchur(context, problem);
}

OperatorPtr schurInverse(Context& context, const std::string& strategy, const SchurProblem& problem) {
  const SchurStrategy& found = strategyRegistry().find(strategy);
  // Without a coupling, S is the corner block whatever the strategy.
  const bool plain = !isCoupled(problem);
  if (found.inverse && (found.matrix || !plain)) return found.inverse(context, problem);
  return context.invert(
      problem.role, plain ? productMatrix(context, problem) : found.matrix(context, problem), problem.field);
}

}  // namespace Pommel
