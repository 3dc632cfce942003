#include "pommel/estimate/weighted_system.hpp"

#include <cmath>

#include "pommel/operators/compose.hpp"
#include "pommel/sparse/symmetry.hpp"

namespace Pommel {
namespace {

/// W·K
class WeightedMatrix : public Operator {
 public:
  WeightedMatrix(const OperatorPtr& k, const Vector& w)
      : Operator("weighted matrix", k->rows()), plain(k), weights(w) {}
  void act(const ConstVector& x, const Vector& y) const override {
    plain->act(x, y);
    multiplyEntries(y, weights, y);
  }

  OperatorPtr plain;
  Vector weights;
};

/// P⁻¹·W⁻¹
class WeightedInverse : public Operator {
 public:
  WeightedInverse(const OperatorPtr& inverse, const RCP<const WeightedMatrix>& k, const Vector& work)
      : Operator("weighted preconditioner", k->rows()), inverse_(inverse), k_(k), work_(work) {
    addPart("", inverse);
  }
  void act(const ConstVector& x, const Vector& y) const override {
    divideEntries(work_, x, k_->weights);
    inverse_->act(work_, y);
  }
  void actAndMultiply(const Operator& k, const ConstVector& x, const Vector& y,
                      const Vector& image) const override {
    if (&k != k_.get()) return Operator::actAndMultiply(k, x, y, image);
    divideEntries(work_, x, k_->weights);
    inverse_->actAndMultiply(*k_->plain, work_, y, image);
    multiplyEntries(image, k_->weights, image);
  }

 private:
  OperatorPtr inverse_;
  RCP<const WeightedMatrix> k_;
  Vector work_;
};

bool isPositiveDefinite(const System& system, const Operator& p) {
  const Vector image = makeVector(system.layout());
  const Vector otherImage = makeVector(system.layout());
  const Vector other = randomVector(system.layout(), 13);
  p.act(other, otherImage);
  for (int f = 0; f < system.fieldCount(); ++f) {
    const Vector x = zeroVector(system.layout());
    assign(system.matrix()->part(x, f), 1, randomVector(system.field(f), 14));
    p.act(x, image);
    const double energy = dot(system.comm(), x, image);
    const double skew = dot(system.comm(), other, image) - dot(system.comm(), x, otherImage);
    if (energy < 0 || std::abs(skew) > 1e-5 * norm(system.comm(), image)) return false;
  }
  return true;
}

}  // namespace

WeightedSystem WeightedSystem::near(const System& system, const OperatorPtr& inverse, double latitude) {
  WeightedSystem result(system, inverse);
  const Units& units = system.units();
  if (units.greatestRow / latitude <= units.leastRow * latitude) return result;
  const double centre = std::sqrt(units.leastRow) * std::sqrt(units.greatestRow);
  Values weights = copyToHost(units.rows);
  for (double& weight : weights)
    weight = std::clamp(1.0, weight / centre / latitude, weight / centre * latitude);
  result.weigh(copyToDevice(weights));
  return result;
}

WeightedSystem WeightedSystem::forMinres(const System& system, const OperatorPtr& inverse) {
  const auto factors = symmetrisingFactors(*system.matrix());
  if (!factors)
    throw Error(
        "MINRES needs a symmetric matrix, and this one is not symmetric for any signs of its block rows");
  if (!inverse->isLinear()) throw Error("MINRES needs a fixed preconditioner, but an inner solver iterates");
  const Vector weights = makeVector(system.layout());
  for (int f = 0; f < system.fieldCount(); ++f) fill(system.matrix()->part(weights, f), (*factors)[f]);
  WeightedSystem result(system, inverse);
  result.weigh(weights);
  // A method written for the symmetric form is definite with the weights, and one for the positive form
  // without.
  if (isPositiveDefinite(system, *result.preconditioner_)) return result;
  result.preconditioner_ = inverse;
  if (isPositiveDefinite(system, *inverse)) return result;
  throw Error(
      "MINRES needs a symmetric positive definite preconditioner, and this one is not. Use igsi with Beta = "
      "0, or augmented with the preset Greif-Schotzau");
}

void WeightedSystem::weigh(const Vector& weights) {
  const Layout layout = matrix_->rows();
  plain_ = false;
  weights_ = weights;
  work_ = makeVector(layout);
  const RCP<const WeightedMatrix> k = make<WeightedMatrix>(matrix_, weights);
  matrix_ = k;
  preconditioner_ = make<WeightedInverse>(preconditioner_, k, work_);
}

ConstVector WeightedSystem::weighted(const ConstVector& v) const {
  if (plain_) return v;
  const Vector result = makeVector(matrix_->rows());
  multiplyEntries(result, weights_, v);
  return result;
}

ConstVector WeightedSystem::unweighted(const ConstVector& v) const {
  if (plain_) return v;
  divideEntries(work_, v, weights_);
  return work_;
}

}  // namespace Pommel
