#pragma once

#include "pommel/cli/arguments.hpp"

namespace Pommel::Cli {

/// One solve of a paper, and what the paper prints for it. An empty figure is one that it does not give.
struct Trial {
  std::string problem;
  std::string method;
  /// As `pommel solve` takes them.
  Words flags;
  std::string publishedIterations;
  std::string publishedResidual;
};

struct Experiment {
  std::string name;
  /// Its source and settings, and how to read the published figures.
  std::string description;
  std::vector<Trial> trials;
};

std::vector<Experiment> experiments();

}  // namespace Pommel::Cli
