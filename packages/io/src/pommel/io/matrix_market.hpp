#pragma once

// The name under which release 0.1 declared the serial reader.
#include "pommel/io/parse.hpp"
