#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "pommel/base/types.hpp"

namespace Pommel::Cli {

/// Collective. Runs the `pommel` command on the words after the program's name, and returns its exit status.
/// Only rank 0 writes to the streams.
int run(const std::vector<std::string>& words, const Comm& comm, std::ostream& out, std::ostream& errors,
        bool errorsGoToTerminal = false);

}  // namespace Pommel::Cli
