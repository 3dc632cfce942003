#include "pommel/operators/compose.hpp"

#include <iomanip>

#include "pommel/base/error.hpp"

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

class Multiple : public Operator {
 public:
  Multiple(double factor, const OperatorPtr& a)
      : Operator(text("weighted by ", std::setprecision(2), factor), a->rows()), factor_(factor), a_(a) {
    addPart("", a);
  }
  const OperatorPtr& operand() const { return a_; }
  void act(const ConstVector& x, const Vector& y) const override {
    a_->act(x, y);
    assign(y, factor_, y);
  }

 private:
  double factor_;
  OperatorPtr a_;
};

constexpr const char* productLabel = "one after the other";
constexpr const char* sumLabel = "the sum of";

/// The operands of a product or a sum. One that is of the same kind itself gives its own.
Parts flattened(const std::string& label, std::initializer_list<OperatorPtr> operands) {
  Parts parts;
  for (const OperatorPtr& operand : operands) {
    const Parts own = operand->description() == label ? operand->parts() : Parts{{"", operand}};
    parts.insert(parts.end(), own.begin(), own.end());
  }
  return parts;
}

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
  return factor == 1 ? a : OperatorPtr(make<Multiple>(factor, a));
}

OperatorPtr withoutFactor(const OperatorPtr& a) {
  const auto* multiple = dynamic_cast<const Multiple*>(a.get());
  return multiple != nullptr ? multiple->operand() : a;
}

OperatorPtr operator*(const OperatorPtr& a, const OperatorPtr& b) {
  const auto action = [a, b, middle = makeVector(b->rows())](const ConstVector& x, const Vector& y) {
    b->act(x, middle);
    a->act(middle, y);
  };
  Parts parts = flattened(productLabel, {b, a});
  for (auto& part : parts) part.first = &part == parts.data() ? "first" : "then";
  return makeOperator(productLabel, a->rows(), action, parts);
}

OperatorPtr operator+(const OperatorPtr& a, const OperatorPtr& b) {
  const auto action = [a, b, term = makeVector(b->rows())](const ConstVector& x, const Vector& y) {
    a->act(x, y);
    b->act(x, term);
    combine(y, 1, y, 1, term);
  };
  return makeOperator(sumLabel, a->rows(), action, flattened(sumLabel, {a, b}));
}

}  // namespace Pommel
