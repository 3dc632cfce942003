#include "pommel/stratimikos/solve_criteria.hpp"

#include <Thyra_MultiVectorBase.hpp>
#include <cmath>

#include "pommel/base/error.hpp"

namespace Pommel {
namespace {

std::vector<double> columnNorms(const ThyraVectors& x) {
  std::vector<double> norms(columnCount(x));
  x.norms_2(Teuchos::ArrayView<double>(norms));
  return norms;
}

std::vector<double> residualNorms(const Thyra::LinearOpBase<double>& k, const ThyraVectors& b,
                                  const ThyraVectors& x) {
  // The vectors may be flat where the operator is blocked, so each column goes through its own spaces.
  const Layout layout = layoutOf(k.range());
  const RCP<ThyraVectors> guess = makeThyraVectors(k.domain(), 1);
  const RCP<ThyraVectors> residual = makeThyraVectors(k.range(), 1);
  const Vector column = makeVector(layout);
  std::vector<double> norms;
  for (int j = 0; j < std::min(columnCount(b), columnCount(x)); ++j) {
    readColumn(x, j, layout, column);
    const bool fromZero = norm(layout.comm(), column) == 0;
    writeOwnRows(*guess, 0, layout, 1, column, 0);
    readColumn(b, j, layout, column);
    if (!fromZero) {
      writeOwnRows(*residual, 0, layout, 1, column, 0);
      k.apply(Thyra::NOTRANS, *guess, residual.ptr(), -1, 1);
      readOwnRows(*residual, 0, layout, column);
    }
    norms.push_back(norm(layout.comm(), column));
  }
  return norms;
}

}  // namespace

bool canMeet(const SolveCriteria& criteria) {
  if (!criteria.numeratorReductionFunc.is_null() || !criteria.denominatorReductionFunc.is_null())
    return false;
  const Thyra::SolveMeasureType& measure = criteria.solveMeasureType;
  return measure.useDefault() || measure(Thyra::SOLVE_MEASURE_NORM_RESIDUAL, Thyra::SOLVE_MEASURE_NORM_RHS) ||
         measure(Thyra::SOLVE_MEASURE_NORM_RESIDUAL, Thyra::SOLVE_MEASURE_NORM_INIT_RESIDUAL) ||
         measure(Thyra::SOLVE_MEASURE_NORM_RESIDUAL, Thyra::SOLVE_MEASURE_ONE);
}

Demand demandOf(const SolveCriteria& criteria, const Thyra::LinearOpBase<double>& k, const ThyraVectors& b,
                const ThyraVectors& x) {
  const Thyra::SolveMeasureType& measure = criteria.solveMeasureType;
  if (!canMeet(criteria)) {
    throw Error(
        text("Pommel cannot meet the solve criteria ", measure,
             ": it measures the 2-norm of the residual, by itself or over that of the right-hand side "
             "or of the initial residual"));
  }
  Demand demand;
  const RCP<ParameterList>& extra = criteria.extraParameters;
  if (!extra.is_null() && extra->isType<int>("Maximum Iterations"))
    demand.limits.maximumIterations = extra->get<int>("Maximum Iterations");
  if (measure.useDefault()) return demand;

  if (measure.denominator != Thyra::SOLVE_MEASURE_NORM_RHS) {
    const std::vector<double> rhs = columnNorms(b);
    const std::vector<double> references = measure.denominator == Thyra::SOLVE_MEASURE_ONE
                                               ? std::vector<double>(rhs.size(), 1)
                                               : residualNorms(k, b, x);
    // A column that is solved already demands nothing, and one that holds NaN is refused by the solver.
    double largest = 0;
    for (std::size_t j = 0; j < references.size(); ++j) {
      if (std::isfinite(rhs[j] / references[j])) largest = std::max(largest, rhs[j] / references[j]);
    }
    if (largest > 0) demand.measurePerResidual = largest;
  }
  if (criteria.requestedTol != SolveCriteria::unspecifiedTolerance())
    demand.limits.tolerance = criteria.requestedTol / demand.measurePerResidual;
  return demand;
}

}  // namespace Pommel
