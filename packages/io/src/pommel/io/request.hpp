#pragma once

#include <optional>
#include <string>

#include "pommel/io/memory_budget.hpp"

namespace Pommel::IO {

enum class Numbers { real, whole };

/// What a file is read for. It settles which variable is meant, and what a bare table of numbers is.
struct Request {
  enum class Use { matrix, system, vectors, rightHandSide };

  Use use = Use::matrix;
  /// Known sizes only guide the choice: the caller checks the result.
  std::optional<long long> rows{};
  std::optional<long long> columns{};
  Numbers numbers = Numbers::real;
  double memory = memoryLimit();
  /// The NAME of "FILE:NAME".
  std::string variable{};
  /// The ranks that will share the solve of a system.
  int ranks = 1;

  bool wantsVectors() const { return use == Use::vectors || use == Use::rightHandSide; }
};

}  // namespace Pommel::IO
