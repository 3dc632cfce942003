// S⁻¹ ≈ Σ cₖ·Tₖ, an algebraic form of Cahouet and Chabard's preconditioner. The terms stand for the inverse
// of a lumped mass matrix, of a consistent one, and of the Laplacian L. The weights c ≥ 0 are fitted so that
// the sum maps S·v back to v for a few vectors v, rough and smooth.
#include <cmath>

#include "pommel/algebra/compose.hpp"
#include "pommel/algebra/product.hpp"
#include "pommel/algebra/sparse.hpp"
#include "pommel/estimate/probes.hpp"
#include "pommel/knob.hpp"
#include "pommel/multigrid/multigrid.hpp"
#include "pommel/schur/parts.hpp"

namespace Pommel {
namespace {

/// Whether a mass term outweighs diffusion on A's smoothest modes. Only then does L⁻¹ repay its cost.
bool isReactive(const SchurProblem& problem) {
  const Matrix& a = *problem.leading;
  const double reaction = sampleRows(a).reaction;
  if (reaction < 1e-10) return false;
  const Vector d = copyToDevice(diagonalOf(a));
  const Vector smooth = makeVector(a.rows());
  problem.leadingInverse->act(d, smooth);
  const double energy = dot(a.comm(), smooth, d);
  multiplyEntries(d, d, smooth);
  const double lowestEigenvalue = energy / dot(a.comm(), smooth, d);
  if (knob("V", 0)) printf("reaction %g lowest %g\n", reaction, lowestEigenvalue);
  return reaction > knob("REACT", 0.85) * lowestEigenvalue || lowestEigenvalue > 0.05;
}

/// Whether the corner block is a differential operator of its own, and not a small stabilisation.
bool hasDominantCorner(const Context& context, const SchurProblem& problem) {
  if (problem.corner.is_null() || isDiagonal(*problem.corner)) return false;
  const Comm& comm = problem.layout.comm();
  return typicalSize(comm, diagonalOf(*problem.corner)) >
         3 * typicalSize(comm, couplingDiagonal(context, problem));
}

/// Whether a velocity unknown meets more than two pressures, as it does where the pressure is continuous.
bool hasOverlappingPressures(const SchurProblem& problem) {
  return problem.upper->globalEntryCount() > 5 * problem.upper->rows().globalSize() / 2;
}

/// A matrix like the pressure mass matrix, with the given diagonal: two pressures overlap as much as the
/// velocities that both drive strongly.
MatrixPtr massLikeMatrix(const SchurProblem& problem, const Values& diagonal) {
  const Matrix& upper = *problem.upper;
  const Rows& rows = upper.entries();
  const Values weights = inverseDiagonal(*problem.leading);
  RowWriter writer(rows.count(), rows.entryCount());
  const double keep = knob("KEEP", 0.5);
  const int denseLength = denseRowLength(problem.layout);
  for (int i = 0; i < rows.count(); ++i) {
    double largest = 0;
    rows.visit(i, [&](int, double value) { largest = std::max(largest, std::abs(value)); });
    const double scale = std::sqrt(weights[i]);
    rows.visit(i, [&](int j, double value) {
      if (std::abs(value) >= keep * largest && rows.length(i) <= denseLength)
        writer.push(j, scale * std::abs(value));
    });
    writer.endRow();
  }
  const MatrixPtr strong =
      make<Matrix>(upper.rows(), upper.columns(), writer.finish(), upper.halo().ghosts());
  const MatrixPtr overlap = product(transposed(strong), strong);
  const double lumpedShare = knob("TAU", 0.3);
  Values scale = reciprocals(diagonalOf(*overlap));
  for (std::size_t i = 0; i < scale.size(); ++i)
    scale[i] = std::sqrt((1 - lumpedShare) * diagonal[i] * scale[i]);
  return shifted(problem.layout, scaled(&scale, overlap, &scale), times(lumpedShare, diagonal));
}

/// Minimises cᵀG·c − 2·bᵀc over c ≥ 0, one coordinate at a time.
std::vector<double> nonnegativeSolve(const std::vector<std::vector<double>>& gram,
                                     const std::vector<double>& b) {
  std::vector<double> c(b.size());
  for (int sweep = 0; sweep < 2000; ++sweep) {
    for (std::size_t k = 0; k < c.size(); ++k) {
      double rest = b[k];
      for (std::size_t l = 0; l < c.size(); ++l) rest -= gram[k][l] * c[l];
      c[k] = gram[k][k] > 0 ? std::max(c[k] + rest / gram[k][k], 0.0) : 0;
    }
  }
  return c;
}

/// Errors are measured in the norm of `diagonal`, so that each region counts alike whatever its viscosity.
std::vector<double> fit(const Operator& schur, const Parts& terms, const std::vector<Vector>& tests,
                        const Values& diagonal) {
  const Layout& layout = schur.rows();
  const Vector d = copyToDevice(diagonal);
  const Vector image = makeVector(layout);
  std::vector<std::vector<double>> gram(terms.size(), std::vector<double>(terms.size()));
  std::vector<double> b(terms.size());
  for (const Vector& v : tests) {
    multiplyEntries(image, d, v);
    const double size = dot(layout.comm(), image, v);
    if (!(size > 0)) continue;
    schur.act(v, image);
    std::vector<Vector> guesses;
    for (const auto& term : terms) term.second->act(image, guesses.emplace_back(makeVector(layout)));
    for (std::size_t k = 0; k < terms.size(); ++k) {
      multiplyEntries(image, d, guesses[k]);
      b[k] += dot(layout.comm(), image, v) / size;
      for (std::size_t l = 0; l < terms.size(); ++l)
        gram[k][l] += dot(layout.comm(), image, guesses[l]) / size;
    }
  }
  std::vector<double> c = nonnegativeSolve(gram, b);
  if (std::none_of(c.begin(), c.end(), [](double value) { return value > 0; })) c[0] = 1;
  return c;
}

/// A random vector, and what each further term makes of it.
std::vector<Vector> testVectors(const Layout& layout, const Parts& terms, const Values& diagonal) {
  Values scale = reciprocals(diagonal);
  for (double& value : scale) value = std::sqrt(value);
  const Vector d = copyToDevice(diagonal);
  std::vector<Vector> tests{randomVector(layout, 10)};
  multiplyEntries(tests[0], copyToDevice(scale), tests[0]);
  const Vector rhs = makeVector(layout);
  for (std::size_t k = 1; k < terms.size(); ++k) {
    for (int power = 0; power < (terms[k].first == "Laplacian" ? 2 : 1); ++power) {
      multiplyEntries(rhs, d, power == 0 ? tests.front() : tests.back());
      terms[k].second->act(rhs, tests.emplace_back(makeVector(layout)));
    }
  }
  return tests;
}

}  // namespace

OperatorPtr fittedInverse(Context& context, const SchurProblem& problem) {
  const std::vector<double>& uses = context.remember(problem.role + " terms", [&] {
    return std::vector<double>{hasDominantCorner(context, problem) ? 1.0 : 0.0,
                               isReactive(problem) ? 1.0 : 0.0};
  });
  const bool reactive = uses[1] != 0;
  if (uses[0] != 0) {
    const MatrixPtr whole = reactive
                                ? weightedProduct(problem, inverseDiagonal(*problem.leading))
                                : shifted(problem.layout, problem.corner, couplingDiagonal(context, problem));
    return context.invert(problem.role, whole, problem.field);
  }

  const Values diagonal = schurDiagonal(context, problem);
  Parts terms{{"lumped mass", diagonalOperator(problem.layout, reciprocals(diagonal))}};
  if (hasOverlappingPressures(problem) && knob("MASS", 1)) {
    terms.emplace_back("mass", multigridInverse(singleBlock(massLikeMatrix(problem, diagonal))));
  }
  if (reactive) {
    const MatrixPtr laplacian = weightedProduct(problem, inverseDiagonal(*problem.leading));
    terms.emplace_back("Laplacian", withoutConstant(context, problem,
                                                    context.invert(problem.role, laplacian, problem.field)));
  }
  std::vector<double> weights = context.remember(text(problem.role, " weights ", terms.size()), [&] {
    return fit(*schurOperator(problem), terms, testVectors(problem.layout, terms, diagonal), diagonal);
  });
  if (knob("C0", -1) >= 0) weights[0] = knob("C0", 0);
  if (knob("C1", -1) >= 0) weights[1] = knob("C1", 0);
  for (double& w : weights) w *= knob("CS", 1);

  OperatorPtr blend = diagonalOperator(problem.layout, times(weights[0], reciprocals(diagonal)),
                                       text(weights[0], " times diagonal"));
  for (std::size_t k = 1; k < terms.size(); ++k) {
    if (weights[k] > 0) blend = blend + weights[k] * terms[k].second;
  }
  return blend;
}

}  // namespace Pommel
