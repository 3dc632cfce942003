#pragma once

#include "pommel/setup/context.hpp"

namespace Pommel {

/// One method that Pommel Auto may use.
struct Stage {
  /// A "Type" and its keys.
  ParameterList settings;
  std::string reason;
  /// What it costs to move on to this stage and finish there, in iterations of the stage before. Collective.
  std::function<double(const System&)> cost;
  /// What the probes found and the method would otherwise compute again, for `Context::remember`.
  std::map<std::string, std::any> results{};
};

struct Plan {
  /// From the fastest to the safest.
  std::vector<Stage> stages;
  std::vector<std::string> findings;
  /// For the case that no stage can be set up, as when the factors do not fit in memory.
  std::optional<Stage> reserve{};
};

/// Collective. The methods to try, from cheap probes of the operator. `settings` are Pommel Auto's own.
Plan makePlan(const System& system, const Settings& settings, const Requests& requests, Iteration iteration);

}  // namespace Pommel
