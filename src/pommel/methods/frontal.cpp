// K's own factors, without a shift: see frontal/frontal.hpp.
#include "pommel/frontal/frontal.hpp"

#include "pommel/methods/method.hpp"

namespace Pommel {
namespace {

OperatorPtr buildFrontal(Context& context) {
  const System& system = context.system();
  FrontalOptions options{{}, system.nullSpace().dimension()};
  if (const std::string given = context.settings().word("Precision"); given != "Auto")
    options.single = given == "Single";
  if (context.settings().has("Most Products")) {
    options.mostWork = context.settings().get<double>("Most Products") *
                       static_cast<double>(system.matrix()->globalEntryCount());
  }
  context.markNearlyDirect();
  context.rememberFor(system.field(0).sites(), "sites", [&] { return context.dropSolvers(); });
  const OperatorPtr factors =
      context.reuse("all fields", system.matrix(), [&] { return frontalInverse(system.matrix(), options); });
  const auto& frontal = dynamic_cast<const FrontalInverse&>(*factors);
  context.word("Precision", frontal.isSingle() ? "Single" : "Double");
  context.markSingular(frontal.looksSingular());
  return factors;
}

}  // namespace

Method frontalMethod() {
  return {"frontal",
          "Pommel Frontal",
          "A fast factorisation of all of K, on one rank",
          {},
          {Key::choice("Precision", {"Auto", "Single", "Double"},
                       "That of the factors, and not of the solution. Auto is Single where the factorisation "
                       "costs as much as many solves.",
                       "Auto"),
           Key::real("Most Products", Range::positive(),
                     "The set-up fails if the dense work would take longer than this many products with K.")},
          buildFrontal};
}

}  // namespace Pommel
