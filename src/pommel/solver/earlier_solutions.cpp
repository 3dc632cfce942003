#include "pommel/solver/earlier_solutions.hpp"

#include <cmath>

#include "pommel/krylov/orthogonaliser.hpp"
#include "pommel/solver/equation_sample.hpp"

namespace Pommel {
namespace {

/// A solution that leaves more than this share of the residual has not helped.
constexpr double unhelpfulShare = 0.8;
/// So many of those in a row end the search, as for Newton's corrections, which have little in common.
constexpr int mostUnhelpful = 3;
/// An image with less than this share outside the span of the others adds only rounding.
constexpr double dependentShare = 1e-13;

}  // namespace

void EarlierSolutions::add(const ConstVector& x) {
  if (solutions_.size() == capacity) solutions_.pop_back();
  solutions_.push_front(cloned(x));
}

int EarlierSolutions::combine(const System& system, const ConstVector& b, const ConstVector& residual,
                              const Vector& x) const {
  const Comm& comm = system.comm();
  const EquationSample sample(system, residual);
  const Vector r = sample.of(b);
  double left = norm(comm, r);

  // The images of the solutions are Q·R, and `weights` is Qᵀ·b.
  Orthogonaliser orthogonaliser(comm);
  std::vector<Vector> q;
  Addresses basis;
  std::vector<std::vector<double>> triangle;
  std::vector<double> weights;
  for (int unhelpful = 0; q.size() < solutions_.size() && unhelpful < mostUnhelpful;) {
    const Vector image = sample.ofImage(solutions_[q.size()]);
    const double size = norm(comm, image);
    if (!std::isnormal(size)) break;
    assign(image, 1 / size, image);
    std::vector<double> column(q.size() + 1, 1);
    if (!q.empty()) column.back() = orthogonaliser.extend(basis, image, column.data());
    if (!(column.back() > dependentShare)) break;
    for (double& entry : column) entry *= size;
    triangle.push_back(std::move(column));
    q.push_back(image);
    basis.push_back({image.data()});
    weights.push_back(dot(comm, image, r));
    Pommel::combine(r, 1, r, -weights.back(), image);
    const double before = std::exchange(left, norm(comm, r));
    unhelpful = left > unhelpfulShare * before ? unhelpful + 1 : 0;
  }

  Addresses used(q.size());
  for (std::size_t j = q.size(); j-- > 0;) {
    weights[j] /= triangle[j][j];
    for (std::size_t i = 0; i < j; ++i) weights[i] -= weights[j] * triangle[j][i];
    used[j] = {solutions_[j].data()};
  }
  LinearCombination()(x, 0, used, weights.data());
  return static_cast<int>(q.size());
}

}  // namespace Pommel
