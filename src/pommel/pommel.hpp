#pragma once

// All that an application needs. To add a method of your own, include "pommel/methods/method.hpp".
#include "pommel/algebra/error.hpp"
#include "pommel/solver/enable.hpp"
#include "pommel/solver/parameters.hpp"
#include "pommel/solver/solver.hpp"
#include "pommel/solver/version.hpp"
