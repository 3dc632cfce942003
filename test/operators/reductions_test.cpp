// Applying a preconditioner spends no reduction on checks.
#include <Thyra_MultiVectorBase.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "pommel/operators/thyra_vectors.hpp"
#include "support/checks.hpp"
#include "support/saddle.hpp"

namespace {
int reductions = 0;
}  // namespace

// MPI's profiling interface lets a program count the calls of every library in it.
// NOLINTNEXTLINE(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
extern "C" int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                             MPI_Comm comm) {
  ++reductions;
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

namespace Pommel::Test {
namespace {

int reductionsOfSecond(const std::function<void()>& application) {
  application();
  const int before = reductions;
  application();
  return reductions - before;
}

TEST(Reductions, NoneAfterTheFirstApplication) {
  if (rankCount() > 1) {
    EXPECT_EQ(reductionsOfSecond([] { sumAll(world(), 1); }), 1);
  }
  const Saddle s(Pattern::Pair, 1);
  const Distribution rows(s.size());
  for (const std::string inner : {"Inner=Multigrid", "Inverse Type=Ifpack2"}) {
    const std::string settings = "Type=Pommel RSS; Schur=Diagonal;" + inner;
    for (const LinearOp& k : {matrixOp(s.k, rows, rows), s.blocked(s.k, s.evenFields())}) {
      const LinearOp p = TekoInverse(asMain(settings), k).op();
      const RCP<ThyraVectors> x = makeThyraVectors(p->domain(), 2);
      const RCP<ThyraVectors> y = makeThyraVectors(p->range(), 2);
      x->assign(1);
      EXPECT_EQ(reductionsOfSecond([&] { p->apply(Thyra::NOTRANS, *x, y.ptr(), 1, 0); }), 0) << inner;
    }
    const RCP<TpetraOperator> p = Solver(distribute(s.k, rows), parse(settings)).preconditioner();
    const RCP<MultiVector> x = rows.scatter(sines(s.size(), 2));
    const RCP<MultiVector> y = rows.scatter(sines(s.size(), 2));
    EXPECT_EQ(reductionsOfSecond([&] { p->apply(*x, *y); }), 0) << inner;
  }
}

}  // namespace
}  // namespace Pommel::Test
