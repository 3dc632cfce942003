#include "pommel/methods/method.hpp"

#include "pommel/operators/compose.hpp"

namespace Pommel {
namespace {

/// J, which cancels the J that every method's operator is applied with.
OperatorPtr undoSigns(Context& context) {
  const Buffer<signed char>& signs = context.system().form().rowSigns;
  return diagonalOperator(context.system().layout(), Values(signs.begin(), signs.end()), "no preconditioner");
}

std::vector<Method>& registry() {
  static std::vector<Method> all = [] {
    std::vector<Method> list{{"auto", "Pommel Auto", "Chooses a method from the matrix alone", {}, {}, {}}};
    for (const auto& family : {shiftSplittingMethods(),
                               alternatingMethods(),
                               {augmentedMethod(), gaugeMethod(), monolithicMethod(), frontalMethod()},
                               relaxationMethods()}) {
      list.insert(list.end(), family.begin(), family.end());
    }
    list.push_back({"none", "Pommel None", "No preconditioner", {}, {}, undoSigns});
    return list;
  }();
  return all;
}

}  // namespace

Keys commonKeys() { return fieldKeys() + innerKeys(); }

const std::vector<Method>& methods() { return registry(); }

void addMethod(Method method) {
  std::vector<Method>& all = registry();
  all.erase(
      std::remove_if(all.begin(), all.end(), [&](const Method& old) { return old.type == method.type; }),
      all.end());
  all.push_back(std::move(method));
}

Method findMethod(const std::string& nameOrType) {
  const bool looksLikeType = nameOrType.find(' ') != std::string::npos;
  std::vector<std::string> known;
  for (const Method& method : methods()) {
    if (method.name == nameOrType || method.type == nameOrType) return method;
    known.push_back(looksLikeType ? method.type : method.name);
  }
  throw Error(unknownName(looksLikeType ? "type" : "method", nameOrType, known));
}

OperatorPtr buildMethod(const Method& method, Context& context) {
  const System& system = context.system();
  // A chain whose last field is decoupled passes for an arrow, and either name is right.
  const auto fits = [&](Shape shape) {
    return shape == system.shape() ||
           (shape == Shape::Chain && system.fieldCount() == 3 && !system.matrix()->coupled(0, 2));
  };
  if (!method.shapes.empty() && std::none_of(method.shapes.begin(), method.shapes.end(), fits)) {
    std::vector<std::string> names;
    for (const Shape shape : method.shapes) names.push_back(nameOf(shape));
    throw Error(text("the method ", method.name, " needs the shape ", joined(names, " or "),
                     ", but the system's shape is ", system.findings().front(),
                     ". The methods ss, hss and auto take any shape."));
  }
  return method.build(context);
}

}  // namespace Pommel
