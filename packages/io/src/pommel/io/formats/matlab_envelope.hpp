#pragma once

#include "pommel/io/input_file.hpp"

namespace Pommel::IO {

/// Reads a MAT-file of version 5 to 7 to its end, and fails unless every variable is whole: its parts lie
/// within it, it has as many values as its size states, and its compressed data have the right checksum.
/// matio would fill in what is missing, and allocate whatever a damaged length claims.
void checkMatlabEnvelope(InputFile& file);

}  // namespace Pommel::IO
