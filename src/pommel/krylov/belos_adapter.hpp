#pragma once

// Belos 13.2 uses this base class without including it.
#include <Teuchos_ParameterListAcceptorDefaultBase.hpp>
//
#include <BelosMatOrthoManager.hpp>
#include <BelosMultiVecTraits.hpp>
#include <BelosOperatorTraits.hpp>
#include <BelosStatusTest.hpp>
#include <functional>

#include "pommel/krylov/workspace.hpp"
#include "pommel/operators/compose.hpp"

namespace Pommel {

/// Belos's multivector. A column takes memory when it is first used, so a long restart costs nothing
/// until the iteration needs it.
class Columns {
 public:
  Columns(Workspace& workspace, int count) : workspace_(&workspace) {
    for (int j = 0; j < count; ++j) slots_.push_back(std::make_shared<Slot>());
  }
  /// One column that is `x` itself.
  Columns(Workspace& workspace, const Vector& x) : Columns(workspace, 1) {
    *slots_[0] = std::make_shared<Vector>(x);
  }
  /// A view of some columns of `other`.
  Columns(const Columns& other, const std::vector<int>& index) : workspace_(other.workspace_) {
    for (const int j : index) slots_.push_back(other.slots_[j]);
  }

  int count() const { return static_cast<int>(slots_.size()); }
  Workspace& workspace() const { return *workspace_; }
  const Comm& comm() const { return workspace_->layout().comm(); }
  const Vector& operator[](int j) const {
    if (!*slots_[j]) *slots_[j] = workspace_->borrow();
    return **slots_[j];
  }
  Addresses addresses() const {
    Addresses result(slots_.size());
    for (int j = 0; j < count(); ++j) result[j] = {(*this)[j].data()};
    return result;
  }

 private:
  using Slot = std::shared_ptr<Vector>;
  Workspace* workspace_;
  std::vector<std::shared_ptr<Slot>> slots_;
};

using Dense = Teuchos::SerialDenseMatrix<int, double>;

}  // namespace Pommel

namespace Belos {

// NOLINTBEGIN(readability-identifier-naming): Belos's names
template <>
class MultiVecTraits<double, Pommel::Columns> {
  using Columns = Pommel::Columns;

 public:
  static Teuchos::RCP<Columns> Clone(const Columns& x, int count) {
    return Pommel::make<Columns>(x.workspace(), count);
  }
  static Teuchos::RCP<Columns> CloneCopy(const Columns& x) {
    auto copy = Clone(x, x.count());
    Assign(x, *copy);
    return copy;
  }
  static Teuchos::RCP<Columns> CloneViewNonConst(Columns& x, const std::vector<int>& index) {
    return Pommel::make<Columns>(x, index);
  }
  static Teuchos::RCP<const Columns> CloneView(const Columns& x, const std::vector<int>& index) {
    return Pommel::make<Columns>(x, index);
  }
  static std::ptrdiff_t GetGlobalLength(const Columns& x) { return x.workspace().layout().globalSize(); }
  static int GetNumberVecs(const Columns& x) { return x.count(); }

  static void Assign(const Columns& x, Columns& y) { MvAddMv(1, x, 0, x, y); }
  static void SetBlock(const Columns& x, const std::vector<int>& index, Columns& y) {
    Columns part(y, index);
    Assign(x, part);
  }
  static void MvInit(Columns& x, double value = 0) {
    for (int j = 0; j < x.count(); ++j) Pommel::fill(x[j], value);
  }
  static void MvRandom(Columns& x) {
    for (int j = 0; j < x.count(); ++j)
      Pommel::assign(x[j], 1, Pommel::randomVector(x.workspace().layout(), j));
  }
  static void MvScale(Columns& x, double factor) { MvAddMv(factor, x, 0, x, x); }
  static void MvAddMv(double a, const Columns& x, double b, const Columns& y, Columns& z) {
    for (int j = 0; j < z.count(); ++j) Pommel::combine(z[j], a, x[j], b, y[j]);
  }
  static void MvTimesMatAddMv(double a, const Columns& x, const Pommel::Dense& weights, double b,
                              Columns& y) {
    for (int j = 0; j < y.count(); ++j) y.workspace().combination(y[j], b / a, x.addresses(), weights[j], a);
  }
  static void MvTransMv(double a, const Columns& x, const Columns& y, Pommel::Dense& result) {
    for (int j = 0; j < y.count(); ++j) {
      for (int i = 0; i < x.count(); ++i) result(i, j) = a * Pommel::dot(x.comm(), x[i], y[j]);
    }
  }
  static void MvDot(const Columns& x, const Columns& y, std::vector<double>& result) {
    for (int j = 0; j < x.count(); ++j) result[j] = Pommel::dot(x.comm(), x[j], y[j]);
  }
  static void MvNorm(const Columns& x, std::vector<double>& result) {
    for (int j = 0; j < x.count(); ++j) result[j] = Pommel::norm(x.comm(), x[j]);
  }
};

template <>
class OperatorTraits<double, Pommel::Columns, Pommel::Action> {
 public:
  static void Apply(const Pommel::Action& action, const Pommel::Columns& x, Pommel::Columns& y) {
    for (int j = 0; j < x.count(); ++j) action(x[j], y[j]);
  }
};
// NOLINTEND(readability-identifier-naming)

}  // namespace Belos

namespace Pommel {

/// Gives Belos's GMRES iterations, with block size 1, the workspace's orthogonaliser.
class FusedOrthoManager : public Belos::MatOrthoManager<double, Columns, Action> {
  using Coefficients = Teuchos::Array<RCP<Dense>>;
  using Bases = Teuchos::ArrayView<RCP<const Columns>>;

 public:
  using MatOrthoManager::normalize;
  using MatOrthoManager::orthogError;
  using MatOrthoManager::orthonormError;
  using MatOrthoManager::project;

  void project(Columns& x, RCP<Columns> /*mx*/, Coefficients h, Bases bases) const override {
    assign(x[0], x.workspace().orthogonaliser.extend(bases[0]->addresses(), x[0], h[0]->values()), x[0]);
  }
  int normalize(Columns& x, RCP<Columns> /*mx*/, RCP<Dense> size) const override {
    (*size)(0, 0) = Pommel::norm(x.comm(), x[0]);
    assign(x[0], 1 / (*size)(0, 0), x[0]);
    return 1;
  }
  double orthonormError(const Columns& x, RCP<const Columns> /*mx*/) const override {
    return std::abs(dot(x.comm(), x[0], x[0]) - 1);
  }
  double orthogError(const Columns& x, RCP<const Columns> /*mx*/, const Columns& y) const override {
    return std::abs(dot(x.comm(), x[0], y[0]));
  }
  void setLabel(const std::string& label) override { label_ = label; }
  const std::string& getLabel() const override { return label_; }
  void setParameterList(const RCP<Teuchos::ParameterList>& list) override { setMyParamList(list); }

  /// The residual of GMRES's latest step, from a first basis vector that is the right-hand side.
  void writeResidual(Workspace& workspace, const Vector& r) const {
    workspace.combination(r, 0, basis_, residual_.data());
  }

 protected:
  /// A zero norm counts as full rank: Belos then finds a zero residual, and the true residual decides.
  int projectAndNormalizeWithMxImpl(Columns& x, RCP<Columns> /*mx*/, Coefficients h, RCP<Dense> size,
                                    Bases bases) const override {
    basis_ = bases[0]->addresses();
    (*size)(0, 0) = x.workspace().orthogonaliser.extend(basis_, x[0], h[0]->values());
    std::vector<std::vector<double>>& hessenberg = x.workspace().hessenberg;
    hessenberg.resize(basis_.size());
    hessenberg.back().assign(h[0]->values(), h[0]->values() + basis_.size());
    hessenberg.back().push_back((*size)(0, 0));
    basis_.push_back({x[0].data()});
    followResidual(h[0]->values(), (*size)(0, 0));
    return 1;
  }

 private:
  /// The residual is orthogonal to the Hessenberg matrix's columns, of which this is the latest, and its
  /// first coefficient is its squared norm.
  void followResidual(const double* column, double below) const {
    double along = 0;
    for (std::size_t j = 0; j < residual_.size(); ++j) along += column[j] * residual_[j];
    const double divisor = below * below * residual_[0] + along * along;
    const double share = divisor > 0 ? below * residual_[0] / divisor : 0;
    for (double& coefficient : residual_) coefficient *= share * below;
    residual_.push_back(-share * along);
  }

  std::string label_;
  mutable Addresses basis_;
  mutable std::vector<double> residual_{1};
};

using BelosIteration = Belos::Iteration<double, Columns, Action>;

/// Ends a Belos iteration when `proceed` says so, asking after each step.
class CallbackTest : public Belos::StatusTest<double, Columns, Action> {
 public:
  explicit CallbackTest(std::function<bool(BelosIteration&)> proceed) : proceed_(std::move(proceed)) {}
  Belos::StatusType checkStatus(BelosIteration* iteration) override {
    status_ = iteration->getNumIters() == 0 || proceed_(*iteration) ? Belos::Failed : Belos::Passed;
    return status_;
  }
  Belos::StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Belos::Undefined; }
  void print(std::ostream& out, int /*indent*/) const override { out << "Pommel's stopping test\n"; }

 private:
  std::function<bool(BelosIteration&)> proceed_;
  Belos::StatusType status_ = Belos::Undefined;
};

}  // namespace Pommel
