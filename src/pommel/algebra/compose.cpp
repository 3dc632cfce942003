#include "pommel/algebra/compose.hpp"

#include "pommel/algebra/error.hpp"

namespace Pommel {
namespace {

class ActionOperator : public Operator {
 public:
  ActionOperator(std::string label, const Layout& layout, Action action, const Parts& parts)
      : Operator(std::move(label), layout), action_(std::move(action)) {
    for (const auto& [role, part] : parts) addPart(role, part);
  }
  void act(const ConstVector& x, const Vector& y) const override { action_(x, y); }

 private:
  Action action_;
};

}  // namespace

OperatorPtr makeOperator(std::string label, const Layout& layout, Action action, const Parts& parts) {
  return make<ActionOperator>(std::move(label), layout, std::move(action), parts);
}

OperatorPtr identityOperator(const Layout& layout) {
  return makeOperator("identity", layout, [](const ConstVector& x, const Vector& y) { assign(y, 1, x); });
}

OperatorPtr diagonalOperator(const Layout& layout, const Values& diagonal, std::string label) {
  return makeOperator(
      std::move(label), layout,
      [d = copyToDevice(diagonal)](const ConstVector& x, const Vector& y) { multiplyEntries(y, d, x); });
}

OperatorPtr operator*(double factor, const OperatorPtr& a) {
  if (factor == 1) return a;
  const auto action = [factor, a](const ConstVector& x, const Vector& y) {
    a->act(x, y);
    assign(y, factor, y);
  };
  return makeOperator(text(factor, " times"), a->rows(), action, {{"", a}});
}

OperatorPtr operator*(const OperatorPtr& a, const OperatorPtr& b) {
  const auto action = [a, b, middle = makeVector(b->rows())](const ConstVector& x, const Vector& y) {
    b->act(x, middle);
    a->act(middle, y);
  };
  return makeOperator("product", a->rows(), action, {{"first", b}, {"then", a}});
}

OperatorPtr operator+(const OperatorPtr& a, const OperatorPtr& b) {
  const auto action = [a, b, term = makeVector(b->rows())](const ConstVector& x, const Vector& y) {
    a->act(x, y);
    b->act(x, term);
    combine(y, 1, y, 1, term);
  };
  return makeOperator("sum", a->rows(), action, {{"", a}, {"", b}});
}

}  // namespace Pommel
