#pragma once

/// A count of work, by which methods are compared where a clock would keep a run from repeating. Its unit is
/// one entry of a product with a sparse matrix in double precision.
namespace Pommel {

/// Each kernel that runs in an iteration notes this rank's share.
void noteWork(double work);
/// All that the calling thread has noted.
double workSoFar();

/// A pass over one entry of a vector.
constexpr double workPerVectorEntry = 0.4;

}  // namespace Pommel
