#pragma once

#include <functional>
#include <ostream>

#include "pommel/base/types.hpp"
#include "pommel/cli/arguments.hpp"
#include "pommel/cli/progress.hpp"

namespace Pommel::Cli {

enum ExitStatus { success = 0, notConverged = 1, badInput = 2 };

/// What a command runs with. Above rank 0, whatever goes to `out` or `progress` is dropped.
struct Invocation {
  const Arguments& arguments;
  Comm comm;
  std::ostream& out;
  Progress& progress;
};

struct Example {
  std::string purpose;
  std::string line;
};

struct Command {
  std::string name;
  std::string summary;
  Words usages;
  std::vector<FlagGroup> flags;
  /// Collective. Its output files are known to be writable.
  std::function<ExitStatus(const Invocation&)> run;
  /// The help opens with these. The first also stands for the command in the overview.
  std::vector<Example> examples{};
};

Command solveCommand();
Command galleryCommand();
Command spectrumCommand();
Command sweepCommand();
Command compareCommand();
Command reproduceCommand();
Command parametersCommand();

}  // namespace Pommel::Cli
