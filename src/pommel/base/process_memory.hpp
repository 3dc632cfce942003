#pragma once

namespace Pommel {

/// The most memory that this process has held, in bytes.
double peakMemory();
/// The memory that this process could still take, in bytes; infinite where the system does not tell.
double availableMemory();

/// Gives the pages that Pommel keeps for reuse back to the system.
void releaseUnusedMemory();

}  // namespace Pommel
