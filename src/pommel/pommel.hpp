#pragma once

// All that an application needs; docs/api.md describes it. The author of a method includes
// "pommel/extension.hpp".

#include "pommel/base/error.hpp"
#include "pommel/base/process_memory.hpp"
#include "pommel/solver/parameters.hpp"
#include "pommel/solver/solver.hpp"
#include "pommel/solver/version.hpp"
#include "pommel/stratimikos/enable.hpp"
