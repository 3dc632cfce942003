#pragma once

#include "pommel/setup/context.hpp"

namespace Pommel {

/// One method that Pommel Auto may use.
struct Stage {
  /// A "Type" and its keys.
  ParameterList settings;
  std::string reason;
  /// The work that setting it up and solving with it should take, on all ranks together. Collective.
  std::function<double(const System&)> cost;
  /// Whether it converges in a few steps for any matrix.
  bool isSure = false;
};

struct Plan {
  /// From the fastest to the safest.
  std::vector<Stage> stages;

  /// For the case that no stage can be set up, as when the factors do not fit in memory.
  std::optional<Stage> reserve{};
};

/// Whether two stages differ at most in the bound on their cost, which follows the matrix.
bool isSameMethod(const Stage& first, const Stage& second);

/// Whether a stage would only make again the factors of the method with these settings.
bool repeats(const Stage& next, const ParameterList& current);

/// Collective. The candidates, in an order that the diagnosis and their predicted costs give. `settings` are
/// Pommel Auto's own.
Plan makePlan(const System& system, const Diagnosis& diagnosis, const Settings& settings,
              const Requests& requests, Iteration iteration);

}  // namespace Pommel
