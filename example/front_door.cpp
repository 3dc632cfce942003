// Solves with Pommel::Solver, from a Tpetra matrix and nothing else.
//
// The system is Darcy flow along a pipe of n cells, u + p' = 0 and u' = 0, with the pressure 1 at the inlet
// and 0 at the outlet. Unknown 2i is the flux through face i, and 2i + 1 the pressure in cell i.
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <iostream>

#include "pommel/pommel.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const Pommel::Comm comm = Tpetra::getDefaultComm();
  constexpr Pommel::GlobalOrdinal n = 2000;
  constexpr double h = 1.0 / n;
  const auto map = Teuchos::rcp(new Pommel::Map(2 * n + 1, 0, comm));
  const auto matrix = Teuchos::rcp(new Pommel::CrsMatrix(map, 3));
  Pommel::MultiVector b(map, 1);
  Pommel::MultiVector exact(map, 1);
  for (auto row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    const auto add = [&](Pommel::GlobalOrdinal column, double value) {
      matrix->insertGlobalValues(row, 1, &value, &column);
    };
    const bool isFlux = row % 2 == 0;
    if (isFlux) add(row, row == 0 || row == 2 * n ? h / 2 : h);
    if (row > 0) add(row - 1, isFlux ? -1 : 1);
    if (row < 2 * n) add(row + 1, isFlux ? 1 : -1);
    b.replaceGlobalValue(row, 0, row == 0 ? 1 : 0);
    exact.replaceGlobalValue(row, 0, isFlux ? 1 : 1 - static_cast<double>(row) * h / 2);
  }
  matrix->fillComplete();

  Pommel::MultiVector x(map, 1);
  Pommel::Solver solver(matrix);  // A Teuchos::ParameterList may follow. Without one, Pommel chooses.
  const Pommel::Report& report = solver.solve(b, x);
  if (!report.converged) std::cerr << report;

  x.update(-1, exact, 1);
  const double error = x.getVector(0)->normInf();
  if (comm->getRank() == 0)
    std::cout << report.method << " took " << report.iterations << " iterations; error " << error << '\n';
  return report.converged && error < 1e-6 ? 0 : 1;
}
