#include <gmock/gmock.h>

#include <cmath>

#include "dense.hpp"
#include "pommel/base/error.hpp"

namespace Pommel::Gallery::Testing {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Dense tridiag(int n, double below, double diagonal, double above) {
  Dense result(n, n);
  for (int i = 0; i < n; ++i) {
    result(i, i) = diagonal;
    if (i == 0) continue;
    result(i, i - 1) = below;
    result(i - 1, i) = above;
  }
  return result;
}

Dense kron(const Dense& a, const Dense& b) {
  const int n = b.numRows();
  Dense result(a.numRows() * n, a.numRows() * n);
  for (int i = 0; i < result.numRows(); ++i) {
    for (int j = 0; j < result.numCols(); ++j) result(i, j) = a(i / n, j / n) * b(i % n, j % n);
  }
  return result;
}

Dense transposed(const Dense& a) { return {a, Teuchos::TRANS}; }

Dense product(const Dense& a, const Dense& b) {
  Dense result(a.numRows(), b.numCols());
  EXPECT_EQ(result.multiply(Teuchos::NO_TRANS, Teuchos::NO_TRANS, 1, a, b, 0), 0);
  return result;
}

Dense part(const Dense& a, int row, int column, int rows, int columns) {
  return {Teuchos::Copy, a, rows, columns, row, column};
}

Dense ones(int n) {
  Dense result(n, 1);
  result.putScalar(1);
  return result;
}

double total(const Dense& a) {
  return product(transposed(ones(a.numRows())), product(a, ones(a.numCols())))(0, 0);
}

double distance(Dense a, const Dense& b) {
  if (a.numRows() != b.numRows() || a.numCols() != b.numCols()) return INFINITY;
  a -= b;
  return a.normFrobenius() / b.normFrobenius();
}

void addBlock(Dense& matrix, int row, int column, const Dense& block, double sign = 1) {
  const int n = block.numRows();
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) matrix(row * n + i, column * n + j) += sign * block(i, j);
  }
}

void addLaplacian(Dense& matrix, int block, int points, double viscosity) {
  const double scale = viscosity * (points + 1) * (points + 1);
  const Dense t = tridiag(points, -scale, 2 * scale, -scale);
  addBlock(matrix, block, block, kron(tridiag(points, 0, 1, 0), t));
  addBlock(matrix, block, block, kron(t, tridiag(points, 0, 1, 0)));
}

template <class Visit>
void forFlows(const Visit& visit) {
  for (const std::string name : {"stokes", "oseen", "brinkman", "stokes-contrast"}) {
    for (const std::string discretisation : {"staggered", "q2q1"}) {
      for (const int dimension : {2, 3}) {
        SCOPED_TRACE(text(name, ' ', discretisation, ' ', dimension));
        const int size = dimension == 3 && discretisation == "q2q1" ? 2 : 5;
        visit(name, sized(size, dimension, discretisation));
      }
    }
  }
}

TEST(Gallery, ArrowIsThePapersKroneckerProduct) {
  const int q = 4;
  Options options = sized(q);
  options.viscosity = 0.1;
  const Dense identity = tridiag(q, 0, 1, 0);
  const Dense f = tridiag(q, -(q + 1), q + 1, 0);
  Dense expected(4 * q * q, 4 * q * q);
  for (const int block : {0, 1, 3}) addLaplacian(expected, block, q, 0.1);
  for (const int constraint : {2, 3}) {
    for (const int component : {0, 1}) {
      const Dense gradient = component == 0 ? kron(identity, f) : kron(f, identity);
      addBlock(expected, component, constraint, gradient);
      addBlock(expected, constraint, component, transposed(gradient), -1);
    }
  }
  const Problem problem = make("stokes-arrow", options, world());
  EXPECT_THAT(problem.blockSizes, ElementsAre(32, 16, 16));
  EXPECT_LT(distance(dense(*problem.matrix), expected), 1e-15);
  EXPECT_LT(distance(dense(*problem.rhs), product(expected, ones(64))), 1e-14);
}

TEST(Gallery, ChainIsThePapersKroneckerProduct) {
  const int p = 4;
  const Dense identity = tridiag(p, 0, 1, 0);
  const Dense f = tridiag(p, 0, p + 1, -(p + 1));
  Dense e(p, p);
  for (int i = 0; i < p; ++i) e(i, i) = i * p + 1;
  Dense expected(4 * p * p, 4 * p * p);
  for (const int component : {0, 1}) {
    const Dense b = component == 0 ? kron(identity, f) : kron(f, identity);
    addLaplacian(expected, component, p, 1);
    addBlock(expected, component, 2, transposed(b));
    addBlock(expected, 2, component, b, -1);
  }
  addBlock(expected, 3, 2, kron(e, f));
  addBlock(expected, 2, 3, transposed(kron(e, f)), -1);
  const Problem problem = make("stokes-chain", sized(p), world());
  EXPECT_LT(distance(dense(*problem.matrix), expected), 1e-15);
  const Dense rhs = dense(*problem.rhs);
  EXPECT_THAT(std::vector<double>(rhs.values(), rhs.values() + 64),
              testing::Each(testing::AllOf(testing::Ge(0), testing::Lt(10))));
  EXPECT_NEAR(total(rhs) / 64, 5, 1.2);
}

TEST(Gallery, MaxwellFormsADeRhamComplex) {
  Options options = sized(8);
  options.auxiliary = true;
  const Problem problem = make("maxwell", options, world());
  ASSERT_THAT(problem.blockSizes, ElementsAre(176, 49));
  const Dense k = dense(*problem.matrix);
  const Dense gradient = dense(*problem.matrices.at("Discrete Gradient"));
  const Dense mass = dense(*problem.matrices.at("Mass Matrix"));
  EXPECT_EQ(distance(k, transposed(k)), 0);
  EXPECT_EQ(product(part(k, 0, 0, 176, 176), gradient).normFrobenius(), 0);
  EXPECT_LT(distance(part(k, 0, 176, 176, 49), product(mass, gradient)), 1e-14);
  // Linear elements on this mesh give the five-point Laplacian.
  Dense laplacian(49, 49);
  addLaplacian(laplacian, 0, 7, 1.0 / 64);
  EXPECT_LT(distance(product(part(k, 176, 0, 49, 176), gradient), laplacian), 1e-14);
  const Dense nodes = dense(*problem.coordinates);
  EXPECT_EQ(nodes(9, 0), 3.0 / 8);
  EXPECT_EQ(nodes(9, 1), 2.0 / 8);
}

TEST(Gallery, EntriesDoNotDependOnTheRanks) {
  const auto check = [](const std::string& name, Options options) {
    options.auxiliary = true;
    for (const char* rhs : {"default", "ones", "random"}) {
      options.rhs = rhs;
      const Problem serial = make(name, options, self());
      const Problem parallel = make(name, options, world());
      EXPECT_TRUE(dense(*serial.rhs) == dense(*parallel.rhs)) << rhs;
      if (!options.auxiliary) continue;
      EXPECT_TRUE(dense(*serial.matrix) == dense(*parallel.matrix));
      for (const auto& [key, matrix] : serial.matrices) {
        EXPECT_TRUE(dense(*matrix) == dense(*parallel.matrices.at(key))) << key;
      }
      options.auxiliary = false;
    }
  };
  forFlows(check);
  for (const char* name : {"stokes-arrow", "stokes-chain", "maxwell"}) {
    for (const int size : {2, 5}) check(name, sized(size));
  }
}

TEST(Gallery, AuxiliaryMatricesFollowTheirFields) {
  forFlows([](const std::string& name, Options options) {
    EXPECT_TRUE(make(name, options, world()).matrices.empty());
    options.auxiliary = true;
    const Problem problem = make(name, options, world());
    std::vector<GlobalOrdinal> ids =
        IO::ownedIds(*IO::rowMapOf(*problem.matrices.at("Velocity Mass Matrix")));
    for (const GlobalOrdinal id : IO::ownedIds(*IO::rowMapOf(*problem.matrices.at("Pressure Mass Matrix")))) {
      ids.push_back(problem.blockSizes[0] + id);
    }
    EXPECT_EQ(ids, IO::ownedIds(*IO::rowMapOf(*problem.matrix)));
    EXPECT_TRUE(std::is_sorted(ids.begin(), ids.end()));
  });
}

TEST(Gallery, FlowsAreSymmetricSingularAndConsistent) {
  forFlows([](const std::string& name, Options options) {
    for (const char* rhs : {"default", "random"}) {
      options.rhs = rhs;
      const Problem problem = make(name, options, world());
      const auto n = static_cast<int>(problem.blockSizes[0]);
      const auto m = static_cast<int>(problem.blockSizes[1]);
      const Dense k = dense(*problem.matrix);
      const Dense gradient = part(k, 0, n, n, m);
      EXPECT_EQ(distance(transposed(part(k, n, 0, m, n)), gradient), 0);
      EXPECT_EQ(distance(k, transposed(k)) == 0, name != "oseen");
      EXPECT_LT(product(gradient, ones(m)).normInf(), 1e-14 * gradient.normInf());
      const Dense b = dense(*problem.rhs);
      EXPECT_LT(std::abs(total(part(b, n, 0, m, 1))), 1e-14 * b.normOne());
    }
  });
}

TEST(Gallery, ConvectionIsSkewSymmetric) {
  forFlows([](const std::string& name, Options options) {
    if (name != "oseen") return;
    const Dense oseen = dense(*make(name, options, world()).matrix);
    options.viscosity = 0.02;
    Dense twiceSymmetricPart = transposed(oseen);
    twiceSymmetricPart += oseen;
    const Problem stokes = make("stokes", options, world());
    const auto n = static_cast<int>(stokes.blockSizes[0]);
    EXPECT_LT(distance(part(twiceSymmetricPart, 0, 0, n, n), part(dense(*stokes.matrix), 0, 0, n, n)), 1e-13);
  });
}

TEST(Gallery, VariableViscosityMeetsTheUniformCase) {
  for (const int dimension : {2, 3}) {
    Options options = sized(3, dimension, "q2q1");
    options.viscosity = 4;
    options.auxiliary = true;
    const Problem uniform = make("stokes", options, world());
    options.contrast = 1 + 1e-10;
    const Problem variable = make("stokes-contrast", options, world());
    EXPECT_LT(distance(dense(*variable.matrix), dense(*uniform.matrix)), 1e-10);
    for (const Problem* problem : {&uniform, &variable}) {
      EXPECT_NEAR(total(dense(*problem->matrices.at("Pressure Mass Matrix"))), 0.25, 1e-10);
      // At each end of a line, the boundary row and column (h/6 each) go; they share the diagonal 4h/30.
      const double line = 1 - 2 * (2.0 / 6 - 4.0 / 30) / 3;
      EXPECT_NEAR(total(dense(*problem->matrices.at("Velocity Mass Matrix"))),
                  dimension * std::pow(line, dimension), 1e-13);
    }
  }
}

TEST(Gallery, StoresNoRoundingResidue) {
  forFlows([](const std::string& name, Options options) {
    options.size = 6;
    double least = INFINITY;
    forEntries(*make(name, options, world()).matrix,
               [&](int, int, double value) { least = std::min(least, std::abs(value)); });
    EXPECT_GT(least, 1e-10);
  });
}

TEST(Gallery, TheSeedChangesTheRandomVector) {
  Options options = sized(4);
  options.rhs = "random";
  const Dense first = dense(*make("maxwell", options, world()).rhs);
  options.seed = 2;
  EXPECT_GT(distance(dense(*make("maxwell", options, world()).rhs), first), 1);
}

TEST(Gallery, RefusesBadOptions) {
  const auto refused = [](const std::string& name, const Options& options, const std::string& cause) {
    EXPECT_THAT([&] { make(name, options, world()); }, ThrowsMessage<Error>(HasSubstr(cause)));
  };
  refused("stoks", {}, "stokes");
  refused("stokes", sized(1), "size");
  refused("stokes", sized(1000000, 3), "too large");
  refused("maxwell", sized(4, 3), "dimension");
  refused("maxwell", sized(4, 2, "q2q1"), "discretisation");
  refused("stokes", sized(4, 2, "q2p1"), "q2q1");
  Options options;
  options.viscosity = NAN;
  refused("oseen", options, "viscosity");
  options = {};
  options.reaction = 1;
  refused("stokes", options, "no reaction");
  options = {};
  options.rhs = "manufactured";
  refused("stokes-chain", options, "manufactured");
}

}  // namespace
}  // namespace Pommel::Gallery::Testing
