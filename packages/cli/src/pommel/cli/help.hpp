#pragma once

#include "pommel/cli/command.hpp"

namespace Pommel::Cli {

std::string overview(const std::vector<Command>& commands);
/// For a command that solves, it ends with the methods, or with the keys of `method` if that is given.
std::string helpFor(const Command& command, const std::string& method);
/// A term, and its explanation wrapped in a column beside it.
std::string helpEntry(const std::string& term, const std::string& explanation);

}  // namespace Pommel::Cli
