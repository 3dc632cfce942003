#pragma once

#include <Thyra_SolveSupportTypes.hpp>

#include "pommel/operators/thyra_vectors.hpp"
#include "pommel/solver/solver.hpp"

/// Thyra's solve criteria in the terms of `Solver`, whose tolerance is for ‖b − K·x‖/‖b‖.
namespace Pommel {

using SolveCriteria = Thyra::SolveCriteria<double>;

/// Pommel measures the 2-norm of the residual: by itself, or over that of b or of the initial residual.
bool canMeet(const SolveCriteria& criteria);

struct Demand {
  Solver::Limits limits;
  /// The criteria's measure over the relative residual; the largest over the columns.
  double measurePerResidual = 1;
};

/// Collective. x is the initial guess. Throws Error for criteria that cannot be met.
Demand demandOf(const SolveCriteria& criteria, const Thyra::LinearOpBase<double>& k, const ThyraVectors& b,
                const ThyraVectors& x);

}  // namespace Pommel
