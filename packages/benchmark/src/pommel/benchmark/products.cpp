#include <TpetraExt_MatrixMatrix.hpp>

#include "pommel/benchmark/tasks.hpp"
#include "pommel/interop/tpetra.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel::Benchmark {
namespace {

IO::Json compare(const std::string& name, const MatrixPtr& left, const MatrixPtr& right) {
  constexpr int repeats = 3;
  const RCP<CrsMatrix> a = toTpetra(*left);
  const RCP<CrsMatrix> b = toTpetra(*right);
  RCP<CrsMatrix> theirs;
  MatrixPtr ours;
  const double tpetraSeconds = medianTime(left->comm(), repeats, [&] {
    theirs = make<CrsMatrix>(a->getRowMap(), 0);
    Tpetra::MatrixMatrix::Multiply(*a, false, *b, false, *theirs);
  });
  const double pommelSeconds = medianTime(left->comm(), repeats, [&] {
    ours.reset();
    // On a pattern of its own, or the symbolic phase of the run before would be reused.
    ours = product(left,
                   make<Matrix>(right->rows(), right->columns(), right->entries(), right->halo().ghosts()));
  });
  if (std::abs(theirs->getFrobeniusNorm() / ours->frobeniusNorm() - 1) > 1e-8)
    throw Error("the two products " + name + " differ");
  return IO::Json::object()
      .set("name", name)
      .set("tpetra_seconds", tpetraSeconds)
      .set("pommel_seconds", pommelSeconds);
}

}  // namespace

IO::Json products(const Task& /*task*/, const Dump& dump) {
  const BlockMatrixPtr k = readBlocks(dump);
  IO::Json results = IO::Json::array();
  results.append(compare("A·A", k->block(0, 0), k->block(0, 0)));
  results.append(compare("B·Bᵀ", k->block(1, 0), k->block(0, 1)));
  return IO::Json::object().set("products", results);
}

}  // namespace Pommel::Benchmark
