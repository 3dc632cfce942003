#pragma once

#include <gtest/gtest.h>

#include "pommel/base/error.hpp"
#include "pommel/parallel/communicator.hpp"
#include "support/teko.hpp"

namespace Pommel::Test {

/// A list from "Key=value; Label/Key=value". Every value is a string.
ParameterList parse(const std::string& settings);
/// A solver's list, with inner solvers by label.
ParameterList parse(const std::string& settings, const std::string& library);
/// A Teko library whose label "Main" has these settings.
ParameterList asMain(const std::string& settings, const std::string& others = "");

/// Whether `work` throws an Error that has `words` in it and is the same on every rank.
testing::AssertionResult refuses(const std::function<void()>& work, const std::string& words);
testing::AssertionResult mentions(const std::string& message, const std::string& words);
testing::AssertionResult mentions(const std::vector<std::string>& lines, const std::string& words);

struct Solution {
  Report report;
  Dense x;
  /// The largest relative residual of the columns, computed by the test.
  double residual;
};

/// `k` is what the solver's matrix should be.
Solution solveWith(Solver& solver, const Sparse& k, const Dense& b, const Distribution& distribution,
                   const Dense& guess = {});
Solution solve(const Sparse& k, const Dense& b, const Distribution& distribution,
               const ParameterList& parameters = {}, const Solver::Handler& handler = {});
/// For a blocked operator.
Solution solve(const LinearOp& blocked, const FieldDistributions& fields, const Sparse& k, const Dense& b,
               const ParameterList& parameters = {});

/// Whether the residual is at most 1e-8, the report agrees, and it took at most `iterations`.
testing::AssertionResult solved(const Solution& solution, int iterations = 1000);
/// Whether the report owns up to a failure with `words`, gives the true residual, and x is finite.
testing::AssertionResult failed(const Solution& solution, const std::string& words);

/// The reported value of a real parameter.
double parameter(const Report& report, const std::string& key);
/// x_i = sin(i), counting from 1, and on through the columns.
Dense sines(int rows, int columns = 1);

}  // namespace Pommel::Test
