// K's own factors, without a shift: see frontal/frontal.hpp.
#include "pommel/frontal/frontal.hpp"

#include "pommel/methods/method.hpp"

namespace Pommel {
namespace {

OperatorPtr buildFrontal(Context& context) {
  const System& system = context.system();
  const FrontalOptions options{context.word("Precision", "Single") == "Single", system.nullSpace().dimension()};
  context.markNearlyDirect();
  context.rememberFor(system.field(0).sites(), "sites", [&] { return context.dropSolvers(); });
  const OperatorPtr factors = context.reuse("all fields", system.matrix(), [&] { return frontalInverse(system.matrix(), options); });
  context.markSingular(Teuchos::rcp_dynamic_cast<const Inverse>(factors)->looksSingular());
  return factors;
}

}  // namespace

Method frontalMethod() {
  return {"frontal",
          "Pommel Frontal",
          "A fast factorisation of all of K, on one rank",
          {},
          {Key::choice("Precision", {"Single", "Double"}, "That of the factors. The solution has double precision either way.")},
          buildFrontal};
}

}  // namespace Pommel
