#pragma once

#include "pommel/io/byte_source.hpp"

namespace Pommel::IO {

/// The next `count` values of a PETSc binary file. The file does not say what kind of numbers PETSc was built
/// with, so this fails if they look like anything but real ones in double precision.
std::vector<double> readPetscScalars(ByteSource& file, long long count);

}  // namespace Pommel::IO
