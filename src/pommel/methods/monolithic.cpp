// Multigrid on all of K, which needs no Schur complement: see monolithic/monolithic.hpp.
#include "pommel/monolithic/monolithic.hpp"

#include "pommel/methods/method.hpp"
#include "pommel/multigrid/cycle.hpp"

namespace Pommel {
namespace {

OperatorPtr buildMonolithic(Context& context) {
  MonolithicOptions options;
  options.patches = context.word("Relaxation", "Incomplete LU") == "Patches";
  options.threshold = context.number("Drop Tolerance", options.patches ? 0 : options.threshold);
  options.levels = context.choose("Levels", [&] { return options.levels; });
  context.markLeadingByMultigrid();
  const BlockMatrixPtr& k = context.system().matrix();
  // The transfers belong to the unknowns as they were.
  context.rememberFor(k->field(0).sites(), "sites", [&] { return context.dropSolvers(); });
  const OperatorPtr cycle = context.reuse("all fields", k, [&] { return monolithicMultigrid(k, options); });
  return makeOperator(text("on all fields, by ", options.patches ? "patches" : "incomplete LU"), k->rows(),
                      applying(cycle), {{"", cycle}});
}

}  // namespace

Method monolithicMethod() {
  return {"monolithic",
          "Pommel Monolithic",
          "Multigrid on all of K",
          {},
          {Key::choice("Relaxation", {"Incomplete LU", "Patches"},
                       "The smoother. Patches is Vanka's method, which is dearer, and may take fewer steps "
                       "on elements of higher order."),
           Key::real("Drop Tolerance", {0, 1},
                     "The smoother leaves out the entries below this, in units in which the pivots are 1."),
           Key::integer("Levels", {1, 20}, "The most levels. 1 gives the smoother alone.")},
          buildMonolithic};
}

}  // namespace Pommel
