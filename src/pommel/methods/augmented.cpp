// Augmentation, written for the symmetric form [A Bᵀ; B 0]:
//
//     P = [ A + η·BᵀW⁻¹B   (1 − ηε)·Bᵀ ]
//         [ 0               ε·W         ]
#include <numeric>

#include "pommel/elimination/block_solve.hpp"
#include "pommel/methods/maxwell.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/operators/permutation.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/schur/weight.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"
#include "pommel/unknowns/components.hpp"

namespace Pommel {
namespace {

struct Coefficients {
  double eta;
  double epsilon;
  /// The factor on Bᵀ.
  double upper;
};

Coefficients general(double eta, double epsilon) { return {eta, epsilon, 1 - eta * epsilon}; }

Coefficients preset(Context& context, const std::string& name) {
  if (context.settings().has("Eta") || context.settings().has("Epsilon")) {
    throw Error(R"(a "Preset" fixes "Eta" and "Epsilon": set its parameter with "Tau")");
  }
  if (name == "Greif-Schotzau") return {1, 1, 0};
  if (name == "Rees-Greif") return {1, 1, context.number("Tau", 1)};
  const double t = context.number("Tau", name == "Huang" ? -1 : 2);
  if (name == "Huang" ? t == 0 : (t <= 0 || t == 1)) {
    throw Error(text("\"Tau\" must be ", name == "Huang" ? "other than 0" : "positive and other than 1",
                     " for the preset ", name));
  }
  return name == "Huang" ? general(1, t) : general(t, (1 - t) / t);
}

/// `balanced` is the η that makes η·W⁻¹ the inverse of the Schur complement's diagonal.
Coefficients coefficients(Context& context, const std::string& form,
                          const std::function<double()>& balanced) {
  const bool minres = context.iteration() == Iteration::Minres && !context.settings().has("Eta") &&
                      !context.settings().has("Epsilon");
  const std::string name = context.word("Preset", minres ? "Greif-Schotzau" : "None");
  if (name != "None") return preset(context, name);
  if (context.settings().has("Tau")) throw Error(R"("Tau" is the parameter of a "Preset", and none is set)");
  const double eta = context.choose("Eta", [&] {
    // A strong augmentation clusters the eigenvalues at 1. Those of A's null space are there for any η, and
    // a large one would only cost digits.
    if (form == "Whole") {
      const bool strong = context.exact() && !context.diagnosis().singularLeading;
      return (strong ? 1e3 : 1) * balanced();
    }
    if (form != "Lagrangian") return 1.0;
    // Just enough to outweigh convection: more would widen the part that the triangular form leaves out.
    return balanced() * std::max(0.1 * context.diagnosis().leading.reynolds, 0.1);
  });
  return general(
      eta, context.choose("Epsilon", [&] { return -1 / (form == "Lagrangian" ? eta + balanced() : eta); }));
}

/// The modified augmented Lagrangian form (Benzi, Olshanskii and Wang 2011) keeps the upper triangle of the
/// velocity components, so that each diagonal part is a scalar problem.
OperatorPtr componentwiseInverse(Context& context, const MatrixPtr& augmented) {
  const Components& components = context.remember("components", [&] {
    const std::optional<Components>& found = context.diagnosis().components;
    return found ? *found : findComponents(*context.system().matrix()->blockOrEmpty(0, 0));
  });
  const BlockMatrixPtr parts = split(*augmented, components.labels, components.count);
  std::vector<Pivot> pivots;
  for (int c = components.count - 1; c >= 0; --c) {
    pivots.push_back({{c, c}, context.invert(text("component ", c + 1), parts->blockOrEmpty(c, c), 0)});
  }
  const OperatorPtr inverse = blockTriangularInverse(parts, std::move(pivots));
  std::vector<int> order(components.count);
  std::iota(order.begin(), order.end(), 0);
  return Permutation(components.labels, order).around(inverse);
}

OperatorPtr augmentedInverse(Context& context, const std::string& form, const MatrixPtr& w,
                             const OperatorPtr& wInverse, double eta) {
  const BlockMatrix& k = *context.system().matrix();
  const SparseProduct term = sparseProduct(k.block(0, 1), times(-eta, inverseDiagonal(*w)), k.block(1, 0));
  const MatrixPtr sparse = sum(1, k.blockOrEmpty(0, 0), 1, term.matrix);
  if (form == "Lagrangian") return componentwiseInverse(context, sparse);
  OperatorPtr inverse = context.invert("augmented", sparse, 0);
  if (!context.exact() || (term.exact && isDiagonal(*w))) return inverse;
  const SchurProblem whole{"", 0, k.field(0), w, eta * wInverse, k.block(1, 0), k.block(0, 1), k.block(0, 0)};
  return exactKrylovInverse(schurOperator(whole), inverse);
}

/// In the positive form the second block row changes sign.
OperatorPtr triangular(const BlockMatrix& k, const Coefficients& p, const OperatorPtr& leadingInverse,
                       const OperatorPtr& wInverse) {
  const Blocks upper{{{}, p.upper != 0 ? scaled(p.upper, k.block(0, 1)) : MatrixPtr()}, {{}, {}}};
  return blockTriangularInverse(make<BlockMatrix>(k.fields(), upper),
                                {{{1, 1}, (-1 / p.epsilon) * wInverse}, {{0, 0}, leadingInverse}});
}

OperatorPtr buildAugmented(Context& context) {
  const System& system = context.system();
  const BlockMatrix& k = *system.matrix();
  const std::string form = context.choose("Form", [&]() -> std::string {
    if (context.exact()) return "Whole";
    const Requests& requests = context.requests();
    return requests.hasMatrix("Discrete Gradient") && requests.hasMatrix("Mass Matrix") ? "Auxiliary Space"
                                                                                        : "Lagrangian";
  });
  if (form == "RefMaxwell" || form == "Auxiliary Space") {
    const MaxwellOperators maxwell = requestMaxwellOperators(context);
    const Coefficients p = coefficients(context, form, [] { return 1.0; });
    return triangular(k, p, edgeInverse(context, maxwell, p.eta, form == "RefMaxwell"),
                      context.invert("weight", maxwell.laplacian, 1));
  }
  const Weight weight(context, schurProblem("weight", k, {}), "Diagonal");
  const MatrixPtr w = weight.matrix();
  const OperatorPtr wInverse = context.invert("weight", w, 1);
  const Coefficients p = coefficients(context, form, [&] {
    return typicalSize(system.comm(), diagonalOf(*w)) / typicalSize(system.comm(), system.form().pivots[1]);
  });
  return triangular(k, p, augmentedInverse(context, form, w, wInverse, p.eta), wInverse);
}

}  // namespace

Method augmentedMethod() {
  const Keys keys{
      Key::real("Eta", Range::positive(), "The strength of the augmentation."),
      Key::real("Epsilon", Range::nonzero(),
                "The factor on W. The default is -1/Eta, and a little less in size for the Lagrangian form."),
      Key::choice("Preset", {"None", "Huang", "Huang Hat", "Rees-Greif", "Greif-Schotzau"},
                  "An earlier preconditioner of this family."),
      Key::real("Tau", Range::any(), "The parameter t of a preset."),
      Key::choice(
          "Form", {"Whole", "Lagrangian", "RefMaxwell", "Auxiliary Space"},
          "How the augmented block is inverted. Whole for exact inner solves, else Auxiliary Space given a "
          "\"Discrete Gradient\" and a \"Mass Matrix\", else Lagrangian.")};
  return {
      "augmented",   "Pommel Augmented",  "Augmentation, for a singular leading block or strong convection",
      {Shape::Pair}, keys + weightKeys(), buildAugmented};
}

}  // namespace Pommel
