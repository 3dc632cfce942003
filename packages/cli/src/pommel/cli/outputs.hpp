#pragma once

#include "pommel/cli/command.hpp"
#include "pommel/io/table.hpp"

namespace Pommel::Cli {

/// Collective. Throws Error if an output file cannot be written, would replace an input or another output, or
/// is named as a kind of picture that --plot does not write.
void checkOutputs(const Arguments& arguments, const std::vector<FlagGroup>& groups, const Comm& comm);

/// Collective. Writes the file that `flag` names, if it is given.
void writeIfAsked(const Invocation& call, const std::string& flag,
                  const std::function<std::string()>& content);

/// --csv and --plot, after `others`.
FlagGroup tableFlags(std::vector<Flag> others = {});

}  // namespace Pommel::Cli
