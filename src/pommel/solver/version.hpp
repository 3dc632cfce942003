#pragma once

#include <string>

namespace Pommel {

/// "major.minor.patch"
std::string version();
/// The version, with that of Trilinos and whether MUMPS is built in.
std::string buildDescription();

}  // namespace Pommel
