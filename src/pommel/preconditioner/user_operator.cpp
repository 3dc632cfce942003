#include "pommel/preconditioner/user_operator.hpp"

#include <Teuchos_TimeMonitor.hpp>

namespace Pommel {
namespace {

class UserOperator : public Operator {
 public:
  UserOperator(const OperatorPtr& inverse, std::shared_ptr<const System> system, const ThyraSpace& from,
               const ThyraSpace& to)
      : Operator("Pommel preconditioner", inverse->rows()),
        inverse_(inverse),
        system_(std::move(system)),
        from_(from),
        to_(to),
        work_(makeVector(rows())) {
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

 private:
  OperatorPtr inverse_;
  std::shared_ptr<const System> system_;
  ThyraSpace from_;
  ThyraSpace to_;
  Vector work_;
  RCP<Teuchos::Time> timer_ = Teuchos::TimeMonitor::getNewTimer("Pommel: application");
};

}  // namespace

OperatorPtr userOperator(const OperatorPtr& inverse, const std::shared_ptr<const System>& system,
                         const ThyraSpace& matrixRange, const ThyraSpace& matrixDomain) {
  return make<UserOperator>(inverse, system, matrixRange, matrixDomain);
}

}  // namespace Pommel
