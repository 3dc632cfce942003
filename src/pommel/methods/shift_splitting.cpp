// Shift-splitting: P = ½(Ω + K).
//
//     ss    Ω = αI                                 Bai, Yin and Su (2006); Cao (2019)
//     rss   Ω = diag(0, αI, αI)                    Cao (2019)
//     gss   Ω = diag(αI, αI, βI) or diag(αI, βI)   Wang and Zhang (2019)
//     dpss  Ω = α·diag(A, Q, D) or α·diag(A, Q)    Izadkhah
#include <cmath>
#include <tuple>

#include "pommel/elimination/saddle_inverse.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/schur/weight.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/structure/scaling.hpp"

namespace Pommel {
namespace {

std::string applicationOf(Context& context) {
  const bool whole = context.exact() && !context.hasFieldSolver();
  return context.word("Application", whole ? "Factored" : "Leading First");
}

OperatorPtr invertShifted(Context& context, Blocks blocks, bool pivoting) {
  const BlockMatrixPtr m = make<BlockMatrix>(context.system().matrix()->fields(), std::move(blocks));
  const std::string application = applicationOf(context);
  if (application == "Factored") {
    return 2 * factoredInverse(context, "shifted", m, context.choose("Pivoting", [&] { return pivoting; }));
  }
  if (application == "Constraints First") {
    const double tolerance = context.exact() ? 0 : context.number("Inner Tolerance", defaultInnerTolerance);
    return 2 * constraintsFirstInverse(context, "shifted", m, tolerance);
  }
  const std::string strategy = context.choose("Schur", [&] { return defaultStrategy(context.diagnosis()); });
  if (application == "Factor Product") return 2 * factorProductInverse(context, "shifted", m, strategy);
  return 2 * leadingFirstInverse(context, "shifted", m, strategy, context.stationary());
}

/// A Krylov method wants P as near K as stays safe. Eliminating the constraints first divides by the shift on
/// `field`, and a factorisation without pivoting loses the digits that the shift lacks.
double smallShift(Context& context, int field) {
  constexpr double halfTheDigits = 1e-8;
  constexpr double aboveRounding = 1e-12;
  // An exact inner iteration ends near 1e-14, and must leave eight digits after the division.
  constexpr double forExactDivision = 1e-5;
  // The term BᵀB/α may outweigh A by about its reciprocal before multigrid fails.
  constexpr double forMultigridDivision = 0.1;
  const std::string application = applicationOf(context);
  if (application == "Factored") return halfTheDigits;
  if (application != "Constraints First") return aboveRounding;
  if (context.exact()) return forExactDivision;
  // In a chain the last field's term, and not the shift, makes up the pivot that divides BᵀB.
  const bool dividesLeadingTerm = field > 0 && context.system().shape() != Shape::Chain;
  return dividesLeadingTerm ? forMultigridDivision : halfTheDigits;
}

/// The methods whose Ω is a multiple of the identity on each field.
class ScalarShifts {
 public:
  explicit ScalarShifts(Context& context) : context_(context), system_(context.system()) {
    const bool explicitShift = context.settings().has("Alpha") || context.settings().has("Beta");
    equilibrate_ = context.choose("Equilibrate", [&] { return !explicitShift && !context.stationary(); });
    if (equilibrate_ && applicationOf(context) == "Factored") {
      identity_ = equilibratedIdentity(system_);
      context.markNearlyDirect();
      context.markShiftedFactors();
    } else if (equilibrate_) {
      identity_ = system_.form().pivots;
    } else {
      for (int f = 0; f < system_.fieldCount(); ++f) identity_.emplace_back(system_.field(f).size(), 1);
    }
  }

  /// The shift `key`, which acts on `field` among others. `shifts` gives all shifts for a value of it.
  double choose(const std::string& key, int field, const std::function<std::vector<double>(double)>& shifts) {
    return context_.choose(key, [&] {
      if (!context_.stationary()) return smallShift(context_, field) * unit(field);
      double least = unit(0);
      double greatest = unit(0);
      for (int f = 1; f < system_.fieldCount(); ++f) {
        least = std::min(least, unit(f));
        greatest = std::max(greatest, unit(f));
      }
      return context_.tune(1e-2 * least, 10 * greatest, [&](double value) { return inverse(shifts(value)); });
    });
  }

  OperatorPtr inverse(const std::vector<double>& shifts) {
    Blocks blocks = system_.matrix()->blocks();
    for (int f = 0; f < system_.fieldCount(); ++f) {
      if (shifts[f] != 0)
        blocks[f][f] = shifted(system_.field(f), blocks[f][f], times(shifts[f], identity_[f]));
    }
    const bool quasiDefinite = equilibrate_ && shifts[0] != 0;
    return invertShifted(context_, std::move(blocks), !quasiDefinite);
  }

  /// The shift that is as large as a field's pivots.
  double unit(int field) const {
    return equilibrate_ ? 1 : typicalSize(system_.comm(), system_.form().pivots[field]);
  }

 private:
  Context& context_;
  const System& system_;
  bool equilibrate_;
  std::vector<Values> identity_;
};

OperatorPtr buildWithOneShift(Context& context, bool shiftsLeading) {
  if (!shiftsLeading && context.stationary()) {
    context.warn(
        "rss does not converge as a stationary iteration: with the leading block unshifted, its iteration "
        "matrix has the eigenvalue -1");
  }
  ScalarShifts method(context);
  const auto shifts = [&](double alpha) {
    std::vector<double> all(context.system().fieldCount(), alpha);
    if (!shiftsLeading) all[0] = 0;
    return all;
  };
  return method.inverse(shifts(method.choose("Alpha", context.system().fieldCount() - 1, shifts)));
}

OperatorPtr buildGss(Context& context) {
  ScalarShifts method(context);
  const int last = context.system().fieldCount() - 1;
  const auto shifts = [&](double alpha, double beta) {
    std::vector<double> all(last + 1, alpha);
    all[last] = beta;
    return all;
  };
  if (context.stationary() && !context.settings().has("Alpha") && !context.settings().has("Beta")) {
    const std::vector<double> best = context.remember("shifts", [&] {
      double alpha = method.unit(last - 1);
      double beta = method.unit(last);
      // The best pairs lie along a narrow valley, which a search in one shift at a time cannot follow.
      for (const auto& powers : {std::pair(0, 1), {1, 0}, {1, 1}, {1, -1}, {0, 1}}) {
        const auto moved = [&](double t) {
          return std::pair(alpha * std::pow(t, powers.first), beta * std::pow(t, powers.second));
        };
        std::tie(alpha, beta) = moved(
            context.tune(1e-2, 1e2, [&](double t) { return method.inverse(std::apply(shifts, moved(t))); }));
      }
      return std::vector{alpha, beta};
    });
    const double alpha = context.number("Alpha", best[0]);
    return method.inverse(shifts(alpha, context.number("Beta", best[1])));
  }
  const double alpha = method.choose(
      "Alpha", last - 1, [&](double value) { return shifts(value, context.settings().get<double>("Beta")); });
  const double beta = method.choose("Beta", last, [&](double value) { return shifts(alpha, value); });
  return method.inverse(shifts(alpha, beta));
}

OperatorPtr buildDpss(Context& context) {
  const System& system = context.system();
  const Weight weight(context, schurProblem("weight", *system.matrix(), {}), "Diagonal");
  // Ω needs Q's entries. A strategy without them shapes the Schur complement instead.
  if (!hasMatrix(weight.kind())) context.word("Schur", weight.kind());
  const MatrixPtr q = weight.matrix();
  const auto inverse = [&](double alpha) {
    Blocks blocks = system.matrix()->blocks();
    blocks[0][0] = scaled(1 + alpha, blocks[0][0]);
    blocks[1][1] = sum(1, blocks[1][1], alpha, q);
    if (system.fieldCount() == 3) blocks[2][2] = scaled(1 + alpha, blocks[2][2]);
    return invertShifted(context, std::move(blocks), true);
  };
  return inverse(context.choose("Alpha", [&] {
    if (context.stationary()) return context.tune(1e-3, 1e2, inverse);
    if (applicationOf(context) == "Factored") context.markShiftedFactors();
    const double weightSize = typicalSize(system.comm(), diagonalOf(*q));
    return smallShift(context, 1) *
           std::min(1.0, typicalSize(system.comm(), system.form().pivots[1]) / weightSize);
  }));
}

}  // namespace

std::vector<Method> shiftSplittingMethods() {
  const Keys shared{
      Key::real("Alpha", Range::positive(), "The shift."),
      Key::choice("Application", {"Factored", "Constraints First", "Leading First", "Factor Product"},
                  "How the shifted matrix is inverted. Factored for exact inner solves, else Leading First."),
      Key::real("Inner Tolerance", {0, 1, true},
                "With multigrid, the relative residual of the inner solve of Constraints First. A loose one "
                "needs a flexible outer iteration.",
                defaultInnerTolerance),
      schurKey(),
      Key::boolean("Pivoting",
                   "Whether Factored pivots. It need not for an equilibrated shift on every field.")};
  const Keys scalar =
      shared + Keys{Key::boolean("Equilibrate",
                                 "Whether shifts apply to the equilibrated matrix. True if none is given, "
                                 "except in a stationary iteration.")};
  return {{"ss",
           "Pommel SS",
           "Shift-splitting",
           {},
           scalar,
           [](Context& context) { return buildWithOneShift(context, true); }},
          {"rss",
           "Pommel RSS",
           "Relaxed shift-splitting, with the leading block unshifted",
           {Shape::Pair, Shape::Arrow, Shape::Chain},
           scalar,
           [](Context& context) { return buildWithOneShift(context, false); }},
          {"gss",
           "Pommel GSS",
           "Generalised shift-splitting",
           {Shape::Pair, Shape::Chain},
           scalar + Keys{Key::real("Beta", Range::positive(), "The shift on the last field.")},
           buildGss},
          {"dpss",
           "Pommel DPSS",
           "Diagonally preconditioned shift-splitting",
           {Shape::Pair, Shape::Arrow},
           shared + weightKeys(),
           buildDpss}};
}

}  // namespace Pommel
