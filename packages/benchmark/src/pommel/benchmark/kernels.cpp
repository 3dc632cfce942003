// Each byte count is the least that must pass between memory and processor: every array once for each pass
// that reads it, and once for each that writes it. As in STREAM, lines fetched only to be overwritten are not
// counted.
#include "pommel/benchmark/tasks.hpp"
#include "pommel/interop/tpetra.hpp"
#include "pommel/krylov/orthogonaliser.hpp"
#include "pommel/multigrid/block_smoother.hpp"
#include "pommel/multigrid/smoother.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/unknowns/site_finder.hpp"

namespace Pommel::Benchmark {
namespace {

constexpr int repeats = 9;

IO::Json record(const std::string& name, const Comm& comm, double localBytes, double seconds) {
  return IO::Json::object().set("name", name).set("bytes", sumAll(comm, localBytes)).set("seconds", seconds);
}

IO::Json triad(const Comm& comm) {
  constexpr int size = 20'000'000;
  const Layout layout(comm, size);
  const Vector a = zeroVector(layout);
  const Vector b = zeroVector(layout);
  const Vector c = zeroVector(layout);
  const double seconds = medianTime(comm, repeats, [&] {
    double* out = a.data();
    const double* first = b.data();
    const double* second = c.data();
    forEach(
        "triad", size, KOKKOS_LAMBDA(int i) { out[i] = first[i] + 3 * second[i]; });
    Kokkos::fence();
  });
  return record("triad", comm, 24.0 * size, seconds);
}

IO::Json sparseTimesVector(const Matrix& a) {
  const Vector x = randomVector(a.columns(), 1);
  const Vector y = zeroVector(a.rows());
  const double bytes =
      12.0 * a.entries().entryCount() + (4.0 + 8) * a.rows().size() + 8.0 * a.columns().size();
  return record("sparse product", a.comm(), bytes, medianTime(a.comm(), repeats, [&] { a.act(x, y); }));
}

IO::Json orthogonalisation(const Layout& layout) {
  constexpr unsigned steps = 20;
  std::vector<Vector> vectors;
  for (unsigned j = 0; j <= steps; ++j) vectors.push_back(randomVector(layout, j + 1));
  assign(vectors[0], 1 / norm(layout.comm(), vectors[0]), vectors[0]);
  Orthogonaliser orthogonaliser(layout.comm());
  Addresses basis;
  std::vector<double> coefficients(steps + 1);
  double passes = 0;
  // Random vectors are nearly orthogonal, so no step takes a second round.
  const double seconds = timed(layout.comm(), [&] {
    for (unsigned j = 1; j <= steps; ++j) {
      basis.push_back({vectors[j - 1].data()});
      orthogonaliser.extend(basis, vectors[j], coefficients.data());
      passes += 2 * (j + 1) + 1;
    }
  });
  return record(text("orthogonalisation, ", steps, " steps"), layout.comm(), 8 * passes * layout.size(),
                seconds);
}

IO::Json blockSmoothing(const Matrix& a, const Nodes& nodes) {
  BlockSmoother smoother(a, nodes);
  smoother.start(randomVector(a.rows(), 1), makeVector(a.rows()));
  // A link is a block of floats and an index. A sweep reads three triangles, and passes nine times over the
  // vectors, which pad three components to four.
  const double links = smoother.nodeGraph()->entries().entryCount() - nodes.layout.size();
  const double bytes = 1.5 * links * 4 * (nodes.width * nodes.width + 1) +
                       9.0 * 8 * Strides{nodes.width}.lanes() * nodes.layout.size();
  return record("block smoother sweep", a.comm(), bytes,
                medianTime(a.comm(), repeats, [&] { smoother.sweep(); }));
}

IO::Json smoothing(const MatrixPtr& leading) {
  const Repetition& repetition = leading->repetition();
  if (repetition.scalar.is_null() && !leading->sample().isMassLike()) {
    if (const auto nodes = findNodes(*leading)) return blockSmoothing(*leading, *nodes);
  }
  const Matrix& a = repetition.scalar.is_null() ? *leading : *repetition.scalar;
  const int lanes = repetition.strides.lanes();
  Smoother smoother(a, {}, lanes, !deviceIsHost);
  const Vector x = randomVector(Layout(a.comm(), lanes * a.rows().size()), 1);
  smoother.start(x, x);

  // An entry is a float and an index. The forward pass reads both triangles, the backward pass the upper.
  double bytes = 0;
  for (int i = 0; i < a.rows().size(); ++i)
    a.entries().visit(i, [&](int j, double) { bytes += j < i - 1 ? 8 : j > i + 1 ? 16 : 0; });
  // For each row: 8 bytes at the head of each of those three triangles, 16 for its pivot, and nine passes
  // over vectors. The padding of the packets is not counted.
  bytes += (3 * 8 + 16 + 9.0 * 8 * lanes) * a.rows().size();
  return record("smoother sweep", a.comm(), bytes, medianTime(a.comm(), repeats, [&] { smoother.sweep(); }));
}

}  // namespace

double medianTime(const Comm& comm, int count, const std::function<void()>& work) {
  std::vector<double> times(count);
  for (double& time : times) time = timed(comm, work);
  std::sort(times.begin(), times.end());
  return times[count / 2];
}

BlockMatrixPtr readBlocks(const Dump& dump) {
  const std::vector<int> labels = dump.labels();
  return split(*viewOf(*dump.readMatrix("K")), Buffer<int>(labels.begin(), labels.end()),
               static_cast<int>(dump.read<int>("fields").size()));
}

IO::Json kernels(const Task& /*task*/, const Dump& dump) {
  IO::Json results = IO::Json::array().append(triad(dump.comm()));
  const BlockMatrixPtr blocks = readBlocks(dump);
  results.append(sparseTimesVector(*joinBlocks(*blocks)));
  results.append(orthogonalisation(blocks->rows()));
  results.append(smoothing(withoutStoredZeros(*blocks->block(0, 0))));
  return IO::Json::object().set("kernels", results);
}

}  // namespace Pommel::Benchmark
