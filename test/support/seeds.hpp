#pragma once

#include <cstdlib>
#include <string>

namespace Pommel::Test {

/// The number of draws in a property test. POMMEL_SEEDS=1000 makes a longer run.
inline int seedCount(int usual) {
  const char* asked = std::getenv("POMMEL_SEEDS");
  return asked != nullptr ? std::stoi(asked) : usual;
}

}  // namespace Pommel::Test
