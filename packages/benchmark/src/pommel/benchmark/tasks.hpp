#pragma once

#include "pommel/benchmark/measure.hpp"
#include "pommel/sparse/block_matrix.hpp"

/// What pommel_benchmark_worker can do.
namespace Pommel::Benchmark {

/// Writes the dump of a gallery problem, or of a system in Matrix Market files.
IO::Json generate(const Task& task, const Dump& dump);
/// One measured set-up and solve with the task's "parameters". The solution goes to the dump as "x".
IO::Json solve(const Task& task, const Dump& dump);
/// The same through Stratimikos, as an application does it, with the task's "stratimikos" list.
IO::Json solveWithStratimikos(const Task& task, const Dump& dump);
/// The same for a sequence of systems with the pattern of "K". Step N has "values.N" and "b.N", and gets
/// "x.N".
IO::Json loop(const Task& task, const Dump& dump);
/// The first set-up against a full rebuild for the next step, which the dump has as "K.next" and "b.next".
IO::Json rebuild(const Task& task, const Dump& dump);
/// The bytes and seconds of a triad and of the main kernels.
IO::Json kernels(const Task& task, const Dump& dump);
/// Tpetra's matrix products against Pommel's.
IO::Json products(const Task& task, const Dump& dump);

RCP<MultiVector> zeroLike(const MultiVector& b);
/// The dump's matrix in its fields.
BlockMatrixPtr readBlocks(const Dump& dump);
/// The median time of `count` runs of `work`.
double medianTime(const Comm& comm, int count, const std::function<void()>& work);

}  // namespace Pommel::Benchmark
