#pragma once

#include "pommel/cli/arguments.hpp"
#include "pommel/gallery/gallery.hpp"

namespace Pommel::Cli {

/// The options of a gallery problem.
FlagGroup problemFlags();
Gallery::Options problemOptions(const Arguments& arguments);

/// As --blocks takes them.
std::string commaSeparated(const std::vector<GlobalOrdinal>& sizes);

}  // namespace Pommel::Cli
