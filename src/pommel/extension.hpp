#pragma once

// All that the author of a method or of a Schur strategy needs; docs/api.md describes it.

#include "pommel/elimination/block_solve.hpp"
#include "pommel/elimination/saddle_inverse.hpp"
#include "pommel/methods/method.hpp"
#include "pommel/operators/compose.hpp"
#include "pommel/schur/weight.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"
