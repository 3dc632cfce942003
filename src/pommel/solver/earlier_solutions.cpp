#include "pommel/solver/earlier_solutions.hpp"

#include <cmath>

#include "pommel/krylov/orthogonaliser.hpp"

namespace Pommel {
namespace {

/// A solution that leaves more than this share of the residual has not repaid its product with K.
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

int EarlierSolutions::combine(const System& system, const ConstVector& b, const Vector& x) const {
  const Comm& comm = system.comm();
  const Vector r = makeVector(system.layout());
  multiplyEntries(r, system.units().rows, b);
  double left = norm(comm, r);

  // The images of the solutions are Q·R, and `weights` is Qᵀ·b.
  Orthogonaliser orthogonaliser(comm);
  std::vector<Vector> q;
  Addresses basis;
  std::vector<std::vector<double>> triangle;
  std::vector<double> weights;
  for (int unhelpful = 0; q.size() < solutions_.size() && unhelpful < mostUnhelpful;) {
    const Vector image = makeVector(system.layout());
    system.matrix()->act(solutions_[q.size()], image);
    multiplyEntries(image, system.units().rows, image);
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

  fill(x, 0);
  for (std::size_t j = q.size(); j-- > 0;) {
    const double factor = weights[j] / triangle[j][j];
    for (std::size_t i = 0; i < j; ++i) weights[i] -= factor * triangle[j][i];
    Pommel::combine(x, 1, x, factor, solutions_[j]);
  }
  return static_cast<int>(q.size());
}

}  // namespace Pommel
