#pragma once

#include "pommel/methods/method.hpp"

/// The names that --method takes: those of the library's methods, and "direct".
namespace Pommel::Cli {

/// Shift-splitting with exact inner solves, which factors the whole matrix once.
inline constexpr const char* directName = "direct";

/// Throws Error for an unknown name, and says which flag does what a name from another tool means.
Method methodNamed(const std::string& name);

/// Sets the "Type" of that method, and any key that the name stands for.
void selectMethod(ParameterList& list, const std::string& name);

}  // namespace Pommel::Cli
