// A Picard loop for the steady Navier–Stokes equations, in which each step reuses the previous set-up.
//
// The flow is a lid-driven cavity on a staggered grid of n × n cells, each of which holds (u, v, p): the
// velocities on its left and lower sides, and its pressure.
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <iostream>

#include "pommel/pommel.hpp"

namespace {

using Id = Pommel::GlobalOrdinal;
constexpr Id n = 32;
constexpr double h = 1.0 / n;
constexpr double viscosity = 0.02;
constexpr int pressure = 2;

/// Writes the Oseen system for the wind x. The pattern does not depend on x.
void assemble(const Pommel::MultiVector& x, Pommel::CrsMatrix& k, Pommel::MultiVector& b) {
  // For brevity every rank gets the whole wind. An application would import only its neighbours' values.
  const auto map = x.getMap();
  const auto everywhere =
      Teuchos::rcp(new Pommel::Map(3 * n * n, 0, map->getComm(), Tpetra::LocallyReplicated));
  Pommel::MultiVector whole(everywhere, 1);
  whole.doImport(x, Tpetra::Import<Pommel::LocalOrdinal, Id, Pommel::Node>(map, everywhere), Tpetra::INSERT);
  const Teuchos::ArrayRCP<const double> wind = whole.getData(0);
  const bool first = !k.isFillComplete();
  if (!first) k.resumeFill();

  for (Id row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    // The coordinate s runs along the row's velocity component c, and t across it.
    const int field = static_cast<int>(row % 3);
    const int c = field == 1 ? 1 : 0;
    const Id s = c == 0 ? row / 3 % n : row / 3 / n;
    const Id t = c == 0 ? row / 3 / n : row / 3 % n;
    const auto at = [&](int f, Id i, Id j) -> Id {  // −1 on a wall and beyond
      if (i < (f == c ? 1 : 0) || j < (f == 1 - c ? 1 : 0) || i >= n || j >= n) return -1;
      return 3 * (c == 0 ? j * n + i : i * n + j) + f;
    };
    const auto value = [&](Id id) { return id < 0 ? 0 : wind[id]; };
    std::map<Id, double> entries;
    if (field == pressure) {
      entries = {
          {at(0, s, t), 1 / h}, {at(0, s + 1, t), -1 / h}, {at(1, s, t), 1 / h}, {at(1, s, t + 1), -1 / h}};
    } else if (s == 0) {
      entries[row] = 1;
    } else {
      entries = {{at(pressure, s, t), 1 / h}, {at(pressure, s - 1, t), -1 / h}};
      const double diffusion = viscosity / (h * h);
      for (const int side : {-1, 1}) {
        const Id face = side > 0 ? t + 1 : t;
        const double along = (wind[row] + value(at(c, s + side, t))) / 2;
        const double across = (value(at(1 - c, s - 1, face)) + value(at(1 - c, s, face))) / 2;
        entries[at(c, s + side, t)] = side * along / (2 * h) - diffusion;
        entries[at(c, s, t + side)] = side * across / (2 * h) - diffusion;
        entries[row] += (face == 0 || face == n ? 3 : 2) * diffusion;  // A wall is half a cell away.
      }
      b.replaceGlobalValue(row, 0, c == 0 && t == n - 1 ? 2 * diffusion : 0);
    }
    entries.erase(-1);
    for (const auto& [column, entry] : entries) {
      if (first) k.insertGlobalValues(row, 1, &entry, &column);
      if (!first) k.replaceGlobalValues(row, 1, &entry, &column);
    }
  }
  k.fillComplete();
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const Pommel::Comm comm = Tpetra::getDefaultComm();
  const auto map = Teuchos::rcp(new Pommel::Map(3 * n * n, 0, comm));
  const auto k = Teuchos::rcp(new Pommel::CrsMatrix(map, 7));
  Pommel::MultiVector b(map, 1);
  Pommel::MultiVector x(map, 1);
  Pommel::MultiVector r(map, 1);

  assemble(x, *k, b);
  Pommel::Solver solver(k, Teuchos::ParameterList().set("Stride", "2,1").set("Tolerance", 1e-9));
  for (int step = 1; step <= 30; ++step) {
    const Pommel::Report report = solver.solve(b, x);  // It starts from the previous x.
    if (!report.converged) return 1;
    assemble(x, *k, b);
    k->apply(x, r);
    r.update(1, b, -1);
    const double residual = r.getVector(0)->norm2() / b.getVector(0)->norm2();
    if (comm->getRank() == 0) {
      std::cout << "step " << step << ": set-up " << report.setupSeconds << " s, " << report.iterations
                << " iterations, nonlinear residual " << residual << '\n';
    }
    if (residual < 1e-7) return 0;
    solver.rebuild(k);  // It keeps the fields, the method, its parameters and the multigrid transfers.
  }
  return 1;
}
