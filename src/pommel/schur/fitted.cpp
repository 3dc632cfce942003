// S⁻¹ ≈ Σ cₖ·Tₖ, an algebraic form of Cahouet and Chabard's preconditioner. The terms stand for the inverse
// of a lumped mass matrix, of a consistent one, and of the Laplacian L. The weights c ≥ 0 are fitted so that
// the sum maps S·v back to v for a few vectors v, rough and smooth. Convection adds the commutator of A's
// skew part, which unlike that of all of A does not degrade as the grid is refined.
#include <cmath>
#include <iomanip>

#include "pommel/operators/compose.hpp"

#include "pommel/multigrid/multigrid.hpp"
#include "pommel/schur/fit.hpp"
#include "pommel/schur/parts.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// The mass term is the larger part of A's lowest eigenvalue from this share on. It stays below 1, since the
/// eigenvalue is estimated from above.
constexpr double reactiveShare = 0.85;
/// No diffusion on a mesh of a dozen cells or more has a lowest eigenvalue this large against its diagonal.
constexpr double massLikeEigenvalue = 0.05;
/// A stabilisation is about as large as the coupling's part of S, and not several times that.
constexpr double dominantCorner = 3;
/// The whole commutator's share is this times the cell Péclet number, up to a limit beyond which it costs
/// iterations on coarse and fine grids alike.
constexpr double sharePerPeclet = 0.5;
constexpr double greatestShare = 0.3;

/// Against the mass-like matrix, a ramp drives 1.5 or more in a square or a cube, and 0.55 in a channel four
/// times as long as wide.
constexpr double channelShare = 0.7;

/// Which terms the first set-up found worth their cost.
struct Choice {
  bool cornerAlone;
  bool reactive;
  bool convective;
  bool massLike;
};

/// Whether a mass term outweighs diffusion on A's smoothest modes. Only then does L⁻¹ repay its cost.
bool isReactive(const SchurProblem& problem, const Physics& physics) {
  const Matrix& a = *problem.leading;
  if (!physics.hasReaction()) return false;
  const Vector d = copyToDevice(diagonalOf(a));
  const Vector smooth = makeVector(a.rows());
  problem.leadingInverse->act(d, smooth);
  const double energy = dot(a.comm(), smooth, d);
  multiplyEntries(d, d, smooth);
  const double lowestEigenvalue = energy / dot(a.comm(), smooth, d);
  return physics.rows.reaction > reactiveShare * lowestEigenvalue || lowestEigenvalue > massLikeEigenvalue;
}

/// Whether the corner block is a differential operator of its own, and not a small stabilisation.
bool hasDominantCorner(const Context& context, const SchurProblem& problem) {
  if (problem.corner.is_null() || isDiagonal(*problem.corner)) return false;
  const Comm& comm = problem.layout.comm();
  return typicalSize(comm, diagonalOf(*problem.corner)) >
         dominantCorner * typicalSize(comm, couplingDiagonal(context, problem));
}

/// Whether a pressure that rises along the domain drives far less flow than a mass matrix predicts, as in a
/// long channel. The Laplacian then repays its cost.
bool isChannel(const SchurProblem& problem, const Matrix& mass) {
  const Comm& comm = mass.comm();
  const Vector ramp = copyToDevice(distancesFromOneEnd(mass));
  const Vector image = makeVector(problem.layout);
  const Vector ones = makeVector(problem.layout);
  fill(ones, 1);
  mass.act(ones, image);
  combine(ramp, 1, ramp, -dot(comm, image, ramp) / dot(comm, image, ones), ones);
  mass.act(ramp, image);
  const double predicted = dot(comm, image, ramp);
  schurOperator(problem)->act(ramp, image);
  return dot(comm, image, ramp) < channelShare * predicted;
}

/// A's skew part, plus a share of its symmetric part.
OperatorPtr mostlySkew(const MatrixPtr& a, double share) {
  const Repetition& repetition = a->repetition();
  const MatrixPtr& scalar = repetition.scalar.is_null() ? a : repetition.scalar;
  return repeated(sum((share + 1) / 2, scalar, (share - 1) / 2, transposed(scalar)), repetition.strides,
                  a->rows());
}

/// A random vector, and what each further term makes of it. A Laplacian, which comes last, acts twice, so
/// that the smoothest modes count too.
std::vector<Vector> testVectors(const Layout& layout, const Parts& terms, bool hasLaplacian,
                                const Values& diagonal) {
  Values scale = reciprocals(diagonal);
  for (double& value : scale) value = std::sqrt(value);
  const Vector d = copyToDevice(diagonal);
  std::vector<Vector> tests{randomVector(layout, 10)};
  multiplyEntries(tests[0], copyToDevice(scale), tests[0]);
  const Vector rhs = makeVector(layout);
  for (std::size_t k = 1; k < terms.size(); ++k) {
    for (int power = 0; power < (hasLaplacian && k + 1 == terms.size() ? 2 : 1); ++power) {
      multiplyEntries(rhs, d, power == 0 ? tests.front() : tests.back());
      terms[k].second->act(rhs, tests.emplace_back(makeVector(layout)));
    }
  }
  return tests;
}

}  // namespace

OperatorPtr fittedInverse(Context& context, const SchurProblem& problem) {
  const Choice& choice = context.remember(problem.role + " terms", [&] {
    const Physics physics = context.physics(problem.leading);
    return Choice{hasDominantCorner(context, problem), isReactive(problem, physics), physics.isConvective(),
                  physics.rows.isMassLike()};
  });
  const bool convective = choice.convective;
  if (choice.cornerAlone) {
    const MatrixPtr whole = choice.reactive
                                ? weightedProduct(problem, inverseDiagonal(*problem.leading))
                                : shifted(problem.layout, problem.corner, couplingDiagonal(context, problem));
    return context.invert(problem.role, whole, problem.field);
  }

  const Values diagonal = schurDiagonal(context, problem);
  Parts terms{{"lumped mass", diagonalOperator(problem.layout, reciprocals(diagonal))}};
  const auto blended = [&](bool hasLaplacian) {
    const std::vector<double>& weights = context.remember(text(problem.role, " weights ", terms.size()), [&] {
      return fit(*schurOperator(problem), terms, testVectors(problem.layout, terms, hasLaplacian, diagonal),
                 diagonal);
    });
    OperatorPtr blend;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      if (!(weights[k] > 0)) continue;
      const OperatorPtr term =
          k > 0 ? weights[k] * terms[k].second
                : diagonalOperator(problem.layout, times(weights[0], reciprocals(diagonal)),
                                   text("a diagonal matrix, weighted by ", std::setprecision(2), weights[0]));
      blend = blend.is_null() ? term : blend + term;
    }
    return blend;
  };
  bool hasLaplacian = choice.reactive || context.diagnosis().hasBubbles;
  // Beside a mass matrix for A, S is a Laplacian alone.
  if (hasOverlappingPressures(problem) && !choice.massLike) {
    const BlockMatrixPtr mass = singleBlock(massLikeMatrix(context, problem, diagonal));
    const std::string role = problem.role + " mass";
    // A smoother inverts a mass matrix well enough, also where the other inner solves are exact.
    terms.emplace_back(
        "mass",
        context.usesOwnSolver(problem.field)
            ? context.reuse(role, mass, [&] { return multigridInverse(mass, context.multigridOptions()); })
            : context.invert(role, mass, problem.field));
    hasLaplacian = hasLaplacian || context.remember(problem.role + " channel", [&] {
      return context.system().shape() == Shape::Pair && isChannel(problem, *mass->blockOrEmpty(0, 0));
    });
  }
  const Values inverse = hasLaplacian || convective ? commutatorWeights(context, problem) : Values();
  const OperatorPtr laplacian =
      hasLaplacian || convective ? laplacianInverse(context, problem, inverse) : OperatorPtr();
  if (hasLaplacian) terms.emplace_back("Laplacian", laplacian);
  OperatorPtr blend = blended(hasLaplacian);
  if (!convective) return blend;
  // On coarse cells the whole commutator is the better, since it sees the boundary layers. Its share must
  // vanish with the cell size, and faster for a continuous pressure, or the iterations would grow.
  const double peclet = problem.leading->sample().skewness;
  const double share =
      std::min(greatestShare, sharePerPeclet * std::pow(peclet, hasOverlappingPressures(problem) ? 2 : 1));
  return (1 - share) * blend +
         commutator(problem, inverse, laplacian, mostlySkew(problem.leading, share), {});
}

}  // namespace Pommel
