#include "pommel/setup/context.hpp"

#include "pommel/direct/direct.hpp"
#include "pommel/estimate/trial.hpp"
#include "pommel/inverse/near_null_space.hpp"
#include "pommel/inverse/trilinos_choice.hpp"
#include "pommel/multigrid/multigrid.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

constexpr int labelledFields = 3;
/// Up to this size a factorisation takes a fraction of a second, and gives the P that the papers define.
constexpr int exactByDefault = 20000;

std::string fieldKey(int field) { return text("Inverse Type ", field + 1); }

}  // namespace

const Keys& innerKeys() {
  static const Keys keys = [] {
    Keys all{
        Key::choice(
            "Inner", {"Auto", "Exact", "Multigrid", "MueLu"},
            "Exact applies P to rounding error. Multigrid approximates it, and factors only coarse grids "
            "and matrices without fill. MueLu does the same with MueLu and Ifpack2. Auto is Exact for a "
            "small system or a singular leading block, and otherwise Multigrid, or MueLu on a GPU.",
            "Auto"),
        Key::words("Inverse Type", "The label of the solver for every inner matrix.")};
    for (int field = 0; field < labelledFields; ++field) {
      all.push_back(Key::words(fieldKey(field),
                               text("The label of the solver for the matrices on field ", field + 1, ".")));
    }
    all.push_back(smootherKey());
    all.push_back(Key::boolean(
        simplifyKey,
        "Whether the system is recast first: given components joined, scaled rows balanced, and "
        "bubbles and the like eliminated. True for Pommel Auto, unless a field has its own solver."));
    all.push_back(
        Key::choice("Reuse", {"None", "Auto", "All"},
                    "What a rebuild keeps. All keeps the method, its parameters and the multigrid "
                    "transfers. Auto does so until the character of the matrix changes. With Pommel "
                    "Auto as the solver, it also keeps the whole preconditioner while that pays, "
                    "and starts from the earlier solutions.",
                    "Auto"));
    all.push_back(
        Key::choice("Verbosity", {"None", "Warnings", "Report"},
                    "What is printed under Stratimikos and Teko. Pommel::Solver prints nothing, and "
                    "returns its report.",
                    "Warnings"));
    return all;
  }();
  return keys;
}

std::optional<Value> Context::settled(const std::string& key) {
  for (const auto& [name, value] : cache_.parameters) {
    if (name == key) return value;
  }
  std::optional<Value> value = settings_.find(key);
  if (!value || *value == Value(std::string("Auto"))) return {};
  cache_.parameters.emplace_back(key, *value);
  return value;
}

double Context::tune(double lowest, double highest, const std::function<OperatorPtr(double)>& build) {
  const SetupCache before = cache_;
  double least = HUGE_VAL;
  return minimiseOverDecades(lowest, highest, [&](double candidate) {
    const double iterations = predictedIterations(system_, *build(candidate), stationary(), least);
    least = std::min(least, iterations);
    cache_ = before;
    return iterations;
  });
}

bool Context::isSmall() const { return system_.layout().globalSize() <= exactByDefault; }

bool Context::factorsByDefault() const {
  return isSmall() || diagnosis_.singularLeading || system_.shape() == Shape::General;
}

bool Context::exact() {
  const auto decide = [&]() -> std::string {
    return factorsByDefault() && !hasFieldSolver() && !settings_.has("Inverse Type") ? "Exact"
                                                                                     : defaultMultigrid;
  };
  return choose("Inner", decide) == "Exact";
}

bool Context::usesOwnSolver(int field) const {
  const std::string inner = settings_.word("Inner");
  return labelFor(field).empty() &&
         (inner == "Auto" && !factorsByDefault() ? defaultMultigrid : inner) != "MueLu";
}

MultigridOptions Context::multigridOptions() const {
  MultigridOptions options;
  options.coloured = asksForColours(settings_);
  return options;
}

bool Context::hasFieldSolver() const {
  for (int field = 0; field < labelledFields; ++field) {
    if (settings_.has(fieldKey(field))) return true;
  }
  return false;
}

std::string Context::labelFor(int field) const {
  return settings_.word(settings_.has(fieldKey(field)) ? fieldKey(field) : "Inverse Type");
}

OperatorPtr Context::reuse(const std::string& role, const BlockMatrixPtr& a,
                           const std::function<RCP<Inverse>()>& build) {
  RCP<Inverse>& inverse = cache_.inverses[role];
  if (inverse.is_null()) {
    inverse = build();
  } else {
    inverse->refresh(a);
  }
  return inverse;
}

bool Context::isOnLeadingField(const BlockMatrix& a, int field) const {
  return field == 0 && a.fieldCount() == 1 && a.rows() == system_.field(0);
}

RCP<Inverse> Context::trilinosInverse(const BlockMatrixPtr& a, int field) {
  cache_.leadingByMultigrid |= field == 0;
  const MatrixPtr whole = a->fieldCount() == 1 ? a->blockOrEmpty(0, 0) : joinBlocks(*a);
  const auto modes = [&] {
    return isOnLeadingField(*a, field) ? nearNullSpace(*whole, requests_) : std::vector<Vector>();
  };
  return library_.invert(trilinosSolverFor(*whole, modes), a);
}

OperatorPtr Context::invert(const std::string& role, const BlockMatrixPtr& a, int field) {
  const std::string label = labelFor(field);
  OperatorPtr inverse = reuse(role, a, [&] {
    if (!label.empty()) return library_.invert(label, a);
    if (!usesOwnSolver(field)) return trilinosInverse(a, field);
    if (a->fieldCount() == 1 && isNearlyForest(*a->blockOrEmpty(0, 0))) return kluInverse(a);
    if (exact()) return directInverse(a);
    cache_.leadingByMultigrid |= field == 0;
    return multigridInverse(a, multigridOptions(),
                            isOnLeadingField(*a, field) ? suppliedModes(*a->blockOrEmpty(0, 0), requests_)
                                                        : std::vector<Vector>());
  });
  const bool explained = field >= 0 && system_.hasConstantMode(field);
  cache_.looksSingular |= !explained && cache_.inverses[role]->looksSingular();
  return inverse;
}

OperatorPtr Context::invert(const std::string& role, const MatrixPtr& a, int field) {
  // Multigrid would coarsen a diagonal matrix to nothing, and no solver does better than a division.
  if (!isDiagonal(*a)) return invert(role, singleBlock(a), field);
  return diagonalOperator(a->rows(), reciprocals(diagonalOf(*a)));
}

OperatorPtr Context::invertWith(const ParameterList& solver, const std::string& role,
                                const BlockMatrixPtr& a) {
  return reuse(role, a, [&] { return library_.invert(solver, a); });
}

}  // namespace Pommel
