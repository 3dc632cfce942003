#pragma once

#include "pommel/setup/context.hpp"

namespace Pommel {

/// A preconditioner as a formula. Pommel makes a Teko::BlockPreconditionerFactory of each registered method.
struct Method {
  /// The name for `--method`, such as "gss".
  std::string name;
  /// The Teko type, such as "Pommel GSS".
  std::string type;
  std::string summary;
  /// Empty for any shape.
  std::vector<Shape> shapes;
  /// Its own keys. Every method also takes `commonKeys()`.
  Keys keys;
  /// Collective. P⁻¹ for the positive form of the system. Empty for Pommel Auto, which picks another method.
  std::function<OperatorPtr(Context&)> build;
};

/// The keys for the fields and the inner solvers.
Keys commonKeys();

/// Pommel's methods, then those that `addMethod` added.
const std::vector<Method>& methods();
/// Adds a method, or replaces the one of the same type. Call it before `enable`.
void addMethod(Method method);
/// By name or by type. Throws Error with the nearest name.
Method findMethod(const std::string& nameOrType);

/// Checks the shape, and builds.
OperatorPtr buildMethod(const Method& method, Context& context);

std::vector<Method> shiftSplittingMethods();
std::vector<Method> alternatingMethods();
std::vector<Method> relaxationMethods();
Method augmentedMethod();
Method gaugeMethod();
Method monolithicMethod();
Method frontalMethod();

}  // namespace Pommel
