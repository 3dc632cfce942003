#include "pommel/krylov/cycle.hpp"

#include <BelosBiCGStabIter.hpp>
#include <BelosBlockFGmresIter.hpp>
#include <BelosBlockGmresIter.hpp>
#include <BelosMinresIter.hpp>
#include <cmath>

#include "pommel/krylov/belos_adapter.hpp"

namespace Pommel {
namespace {

using Problem = Belos::LinearProblem<double, Columns, Action>;
using Output = Belos::OutputManager<double>;

Action actionOf(const Operator& a) {
  return [&a](const ConstVector& x, const Vector& y) { a.act(x, y); };
}

Action inSequence(const Operator& first, const Operator& second, const Vector& middle) {
  return [&first, &second, middle](const ConstVector& x, const Vector& y) {
    first.actAndMultiply(second, x, middle, y);
  };
}

RCP<Problem> makeProblem(const Action& matrix, const Action& rightPreconditioner, Workspace& workspace,
                         const Vector& r, const Vector& e) {
  const auto rhs = make<Columns>(workspace, r);
  auto problem = make<Problem>(make<Action>(matrix), make<Columns>(workspace, e), rhs);
  if (rightPreconditioner) problem->setRightPrec(make<Action>(rightPreconditioner));
  problem->setInitResVec(rhs);
  problem->setProblem();
  problem->setLSIndex({0});
  return problem;
}

double nativeNorm(const BelosIteration& iteration) {
  std::vector<double> norms(1);
  iteration.getNativeResiduals(&norms);
  return norms[0];
}

int basisSize(int restart, const Workspace& workspace) {
  return static_cast<int>(std::min<GlobalOrdinal>(restart, workspace.layout().globalSize()));
}

/// Runs GMRES from the problem's right-hand side, a unit vector. `proceed` sees each step, the last included.
template <class Gmres>
void runGmres(const RCP<Problem>& problem, int restart, const std::function<bool(BelosIteration&)>& proceed,
              const RCP<FusedOrthoManager>& arnoldi = make<FusedOrthoManager>()) {
  Teuchos::ParameterList parameters;
  parameters.set("Num Blocks", basisSize(restart, problem->getRHS()->workspace()));
  Gmres gmres(problem, make<Output>(), make<CallbackTest>(proceed), arnoldi, parameters);
  const auto size = make<Dense>(1, 1);
  (*size)(0, 0) = 1;
  Belos::GmresIterationState<double, Columns> state;
  state.V = problem->getRHS();
  state.z = size;
  gmres.initializeGmres(state);
  gmres.iterate();
}

using PlainGmres = Belos::BlockGmresIter<double, Columns, Action>;

void rightGmres(const Cycle& cycle, Workspace& workspace, const Vector& r, const Vector& e) {
  const bool flexible = cycle.iteration == Iteration::FlexibleGmres;
  const auto arnoldi = make<FusedOrthoManager>();
  const auto writeResidual = [&](const Vector& residual) { arnoldi->writeResidual(workspace, residual); };
  const auto writeCorrection = [&](const BelosIteration& gmres) {
    const RCP<Columns> update = gmres.getCurrentUpdate();
    flexible ? assign(e, 1, (*update)[0]) : cycle.preconditioner.act((*update)[0], e);
  };
  int steps = 0;
  const auto proceed = [&](BelosIteration& gmres) {
    const bool hasRoom = ++steps < basisSize(cycle.restart, workspace);
    if (cycle.proceedFromNorm(nativeNorm(gmres), writeResidual) && hasRoom) return true;
    writeCorrection(gmres);
    return hasRoom && cycle.resumeFrom(e);
  };
  if (flexible) {
    runGmres<Belos::BlockFGmresIter<double, Columns, Action>>(
        makeProblem(actionOf(cycle.matrix), actionOf(cycle.preconditioner), workspace, r, e), cycle.restart,
        proceed, arnoldi);
  } else {
    runGmres<PlainGmres>(makeProblem(inSequence(cycle.preconditioner, cycle.matrix, e), {}, workspace, r, e),
                         cycle.restart, proceed, arnoldi);
  }
}

void leftGmres(const Cycle& cycle, Workspace& workspace, const Vector& r, const Vector& e) {
  const auto start = workspace.borrow();
  cycle.preconditioner.act(r, *start);
  const double size = norm(cycle.matrix.comm(), *start);
  if (size == 0) return fill(e, 0);
  assign(*start, 1 / size, *start);
  const auto proceed = [&](BelosIteration& gmres) {
    assign(e, size, (*gmres.getCurrentUpdate())[0]);
    return cycle.proceedFromCorrection(e) && nativeNorm(gmres) > 1e-16;
  };
  const auto middle = workspace.borrow();
  runGmres<PlainGmres>(
      makeProblem(inSequence(cycle.matrix, cycle.preconditioner, *middle), {}, workspace, *start, e),
      cycle.restart, proceed);
}

void bicgstab(const Cycle& cycle, const RCP<Problem>& problem) {
  const auto proceed = [&](BelosIteration& iteration) {
    const Vector r = (*iteration.getNativeResiduals(nullptr))[0];
    return cycle.proceedFromNorm(norm(cycle.matrix.comm(), r),
                                 [&](const Vector& residual) { assign(residual, 1, r); });
  };
  Teuchos::ParameterList parameters;
  Belos::BiCGStabIter<double, Columns, Action> iteration(problem, make<Output>(), make<CallbackTest>(proceed),
                                                         parameters);
  Belos::BiCGStabIterationState<double, Columns> state;
  state.R = problem->getRHS();
  iteration.initializeBiCGStab(state);
  iteration.iterate();
}

void minres(const Cycle& cycle, const RCP<Problem>& problem, const Vector& e) {
  double first = 0;
  const auto proceed = [&](BelosIteration& iteration) {
    first = std::max(first, nativeNorm(iteration));
    return cycle.proceedFromCorrection(e) && nativeNorm(iteration) > 1e-16 * first;
  };
  Belos::MinresIter<double, Columns, Action> iteration(problem, make<Output>(), make<CallbackTest>(proceed),
                                                       {});
  Belos::MinresIterationState<double, Columns> state;
  state.Y = problem->getRHS();
  try {
    iteration.initializeMinres(state);
    iteration.iterate();
  } catch (const Belos::MinresIterateFailure&) {
    // Rounding made an inner product negative. The caller judges the correction so far.
    cycle.proceedFromCorrection(e);
  }
}

}  // namespace

void runCycle(const Cycle& cycle, Workspace& workspace, const Vector& r, const Vector& e) {
  if (cycle.iteration == Iteration::LeftGmres) return leftGmres(cycle, workspace, r, e);
  if (isRightGmres(cycle.iteration)) return rightGmres(cycle, workspace, r, e);
  fill(e, 0);
  const auto problem = makeProblem(actionOf(cycle.matrix), actionOf(cycle.preconditioner), workspace, r, e);
  cycle.iteration == Iteration::Bicgstab ? bicgstab(cycle, problem) : minres(cycle, problem, e);
}

}  // namespace Pommel
