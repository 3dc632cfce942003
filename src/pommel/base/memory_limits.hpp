#pragma once

#include <string>

/// What is left under each kind of limit, in bytes; infinite where the system does not tell.
namespace Pommel {

/// For all processes of a job on this node together: the free memory, and what each control group around this
/// process still allows. `root` stands for "/" in tests.
double memoryLeftOnNode(const std::string& root = "");
/// For this process alone, under `ulimit -v` and `ulimit -d`. Both count addresses, whether or not they are
/// used.
double addressSpaceLeft();

/// Under such a limit, makes the BLAS take its work space now, or throws Error. OpenBLAS asks for it on first
/// use, and if that fails it asks again for ever.
void reserveBlasBuffer();

/// The size after `key` in one of the kernel's tables of kilobytes, in bytes.
double kilobyteEntry(const std::string& path, const std::string& key, double otherwise);

}  // namespace Pommel
