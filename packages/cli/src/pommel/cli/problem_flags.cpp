#include "pommel/cli/problem_flags.hpp"

#include "pommel/base/error.hpp"

namespace Pommel::Cli {

FlagGroup problemFlags() {
  const Gallery::Options defaults;
  return {"A gallery problem",
          {{"--size", "N", text("Cells along a side. Default ", defaults.size, ".")},
           {"--dimension", "D", "2 or 3, for flow. Default 2."},
           {"--discretisation",
            "NAME",
            "staggered or q2q1, for flow. Default staggered.",
            Flag::Kind::Single,
            {"--discretization"}},
           {"--viscosity", "NU", "Default 1, and 0.01 for oseen."},
           {"--sigma", "SIGMA", "The reaction coefficient of brinkman. Default 1e4."},
           {"--contrast", "RATIO", "Largest over least viscosity of stokes-contrast. Default 1e6."},
           {"--rhs-kind", "NAME", "default, ones (b = K*1), random, manufactured or buoyancy."},
           {"--seed", "N", text("For a random right-hand side. Default ", defaults.seed, ".")}}};
}

Gallery::Options problemOptions(const Arguments& arguments) {
  Gallery::Options options;
  options.size = arguments.integer("--size", options.size);
  options.dimension = arguments.integer("--dimension", options.dimension);
  options.discretisation = arguments.word("--discretisation", options.discretisation);
  options.viscosity = arguments.real("--viscosity");
  options.reaction = arguments.real("--sigma");
  options.contrast = arguments.real("--contrast");
  options.rhs = arguments.word("--rhs-kind", options.rhs);
  options.seed = arguments.integer("--seed", static_cast<int>(options.seed));
  return options;
}

std::string commaSeparated(const std::vector<GlobalOrdinal>& sizes) {
  std::string result;
  for (const GlobalOrdinal size : sizes) result += text(result.empty() ? "" : ",", size);
  return result;
}

}  // namespace Pommel::Cli
