#include "pommel/preconditioner/user_operator.hpp"

#include <Teuchos_TimeMonitor.hpp>

#include "pommel/base/turn.hpp"
#include "pommel/operators/thyra_vectors.hpp"

namespace Pommel {
namespace {

class UserOperator : public Operator {
 public:
  UserOperator(const OperatorPtr& inverse, std::shared_ptr<const System> system, const ThyraSpace& from,
               const ThyraSpace& to, std::function<ThyraOperator()> transpose)
      : Operator("Pommel preconditioner", inverse->rows()),
        inverse_(inverse),
        system_(std::move(system)),
        from_(from),
        to_(to),
        work_(makeVector(rows())),
        makeTranspose_(std::move(transpose)) {
    addPart("", inverse);
  }

  void act(const ConstVector& x, const Vector& y) const override {
    if (!system_) return inverse_->act(x, y);
    const Teuchos::TimeMonitor monitor(*timer_);
    const System::BoundaryValues values = system_->reduce(x, y);
    inverse_->act(y, work_);
    system_->restore(values, work_);
    system_->exportSolution(work_, y);
  }
  ThyraSpace range() const override { return to_; }
  ThyraSpace domain() const override { return from_; }

 protected:
  bool opSupportedImpl(Thyra::EOpTransp mode) const override {
    return makeTranspose_ || Operator::opSupportedImpl(mode);
  }
  void applyImpl(Thyra::EOpTransp mode, const ThyraVectors& x, const Teuchos::Ptr<ThyraVectors>& y,
                 double alpha, double beta) const override {
    const Turn turn = takeTurn(comm());
    if (!makeTranspose_ || Operator::opSupportedImpl(mode))
      return Operator::applyImpl(mode, x, y, alpha, beta);
    if (transpose_.is_null()) transpose_ = makeTranspose_();
    transpose_->apply(Thyra::NOTRANS, x, y, alpha, beta);
  }

 private:
  OperatorPtr inverse_;
  std::shared_ptr<const System> system_;
  ThyraSpace from_;
  ThyraSpace to_;
  Vector work_;
  std::function<ThyraOperator()> makeTranspose_;
  mutable ThyraOperator transpose_;
  RCP<Teuchos::Time> timer_ = Teuchos::TimeMonitor::getNewTimer("Pommel: application");
};

class SuppliedInverse : public Operator {
 public:
  SuppliedInverse(const ThyraOperator& supplied, std::shared_ptr<const System> system)
      : Operator("the application's preconditioner", system->layout()),
        supplied_(supplied),
        system_(std::move(system)),
        signs_(copyToDevice(Values(system_->form().rowSigns.begin(), system_->form().rowSigns.end()))),
        user_(makeVector(rows())) {
    if (supplied->range()->dim() != rows().globalSize() || supplied->domain()->dim() != rows().globalSize()) {
      throw Error(text("the preconditioner is ", supplied->range()->dim(), " x ", supplied->domain()->dim(),
                       ", but the matrix has ", rows().globalSize(), " rows"));
    }
    requireLayout(supplied->domain(), rows());
    requireLayout(supplied->range(), rows());
    input_ = makeThyraVectors(supplied->domain(), 1);
    output_ = makeThyraVectors(supplied->range(), 1);
    fill(user_, 0);
    writeOwnRows(*output_, 0, rows(), 1, user_, 0);
  }

  void act(const ConstVector& x, const Vector& y) const override {
    multiplyEntries(y, signs_, x);
    system_->exportSolution(y, user_);
    writeOwnRows(*input_, 0, rows(), 1, user_, 0);
    supplied_->apply(Thyra::NOTRANS, *input_, output_.ptr(), 1, 0);
    readOwnRows(*output_, 0, rows(), user_);
    system_->importSolution(user_, y);
  }
  /// It may iterate, for all that is known of it.
  bool isLinear() const override { return false; }

 private:
  ThyraOperator supplied_;
  std::shared_ptr<const System> system_;
  Vector signs_;
  Vector user_;
  RCP<ThyraVectors> input_;
  RCP<ThyraVectors> output_;
};

}  // namespace

OperatorPtr inSystemOrder(const ThyraOperator& supplied, const std::shared_ptr<const System>& system) {
  return make<SuppliedInverse>(supplied, system);
}

OperatorPtr userOperator(const OperatorPtr& inverse, const std::shared_ptr<const System>& system,
                         const ThyraSpace& matrixRange, const ThyraSpace& matrixDomain,
                         std::function<ThyraOperator()> transpose) {
  return make<UserOperator>(inverse, system, matrixRange, matrixDomain, std::move(transpose));
}

}  // namespace Pommel
