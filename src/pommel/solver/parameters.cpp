#include "pommel/solver/parameters.hpp"

#include "pommel/base/error.hpp"
#include "pommel/inverse/library.hpp"
#include "pommel/solver/belos_keys.hpp"

namespace Pommel {
namespace {

const std::map<std::string, Iteration> iterationsByName{{"GMRES", Iteration::Gmres},
                                                        {"FGMRES", Iteration::FlexibleGmres},
                                                        {"BiCGSTAB", Iteration::Bicgstab},
                                                        {"MINRES", Iteration::Minres},
                                                        {"Stationary", Iteration::Stationary}};

ParameterList fromLibrary(const ParameterList& library, std::string label) {
  std::vector<std::string> labels;
  std::vector<std::string> methodLabels;
  for (auto item = library.begin(); item != library.end(); ++item) {
    const std::string& name = library.name(item);
    const std::string type = typeOf(sublistOrEmpty(library, name), text("the inverse \"", name, "\""));
    labels.push_back(name);
    if (type.rfind("Pommel", 0) == 0 && findInnerType(type) == nullptr) methodLabels.push_back(name);
  }
  if (label.empty() && methodLabels.size() > 1) {
    throw Error(
        text("the library has several methods (", joined(methodLabels), "): name one with \"Inverse Type\""));
  }
  if (label.empty() && !methodLabels.empty()) label = methodLabels.front();
  ParameterList result;
  if (library.isSublist(label)) {
    result.setParameters(library.sublist(label));
  } else if (label.rfind("Pommel ", 0) == 0) {
    result.set("Type", label);
  } else if (!label.empty()) {
    throw Error(unknownName("inverse label", label, labels));
  }
  result.sublist(libraryKey).setParameters(library);
  return result;
}

bool hasOnlySublists(const ParameterList& list) {
  for (auto item = list.begin(); item != list.end(); ++item) {
    if (!list.entry(item).isList()) return false;
  }
  return list.numParams() > 0;
}

}  // namespace

const Keys& solverKeys() {
  const KrylovOptions defaults;
  static const Keys keys{
      Key::choice("Krylov", {"GMRES", "FGMRES", "BiCGSTAB", "MINRES", "Stationary"},
                  "The outer iteration. GMRES becomes flexible by itself where an inner solver iterates.",
                  "GMRES"),
      Key::choice("Side", {"Right", "Left"}, "The side on which GMRES is preconditioned.", "Right"),
      Key::integer("Restart", {1, 10000}, "The restart length of GMRES.", defaults.restart),
      Key::real("Tolerance", Range::positive(), "The true relative residual to reach.", defaults.tolerance),
      Key::integer("Maximum Iterations", Range::atLeast(0), "The cap on iterations, over all methods tried.",
                   defaults.maximumIterations)};
  return keys;
}

KrylovOptions krylovOptions(const Settings& settings) {
  KrylovOptions options;
  options.iteration = iterationsByName.at(settings.word("Krylov"));
  if (settings.word("Side") == "Left") {
    if (options.iteration != Iteration::Gmres) throw Error("left preconditioning is for plain GMRES only");
    options.iteration = Iteration::LeftGmres;
  }
  options.restart = settings.get<int>("Restart");
  options.tolerance = settings.get<double>("Tolerance");
  options.maximumIterations = settings.get<int>("Maximum Iterations");
  return options;
}

ParameterList solverTypeParameters(const ParameterList& method, const ParameterList& library,
                                   const KrylovOptions& options) {
  ParameterList list("Stratimikos");
  list.set("Linear Solver Type", solverTypeName);
  ParameterList& own = list.sublist("Linear Solver Types").sublist(solverTypeName).setParameters(method);
  for (const auto& [name, iteration] : iterationsByName) {
    if (iteration == options.iteration) own.set("Krylov", name);
  }
  if (options.iteration == Iteration::LeftGmres) own.set("Krylov", "GMRES").set("Side", "Left");
  own.set("Restart", options.restart).set("Tolerance", options.tolerance);
  own.set("Maximum Iterations", options.maximumIterations);
  if (library.numParams() > 0) own.sublist(libraryKey).setParameters(library);
  return list;
}

ParameterList solverParameters(const ParameterList& list) {
  if (list.isSublist(verboseObjectKey)) {
    ParameterList rest = list;
    rest.remove(verboseObjectKey);
    ParameterList result = solverParameters(rest);
    const std::string level = wordOr(list.sublist(verboseObjectKey), "Verbosity Level", "default");
    // Pommel's own key takes precedence.
    if (level != "default")
      result.get("Verbosity", level == "none" ? "None" : (level == "low" ? "Warnings" : "Report"));
    return result;
  }
  if (list.isType<std::string>("Linear Solver Type") &&
      list.get<std::string>("Linear Solver Type") == solverTypeName)
    return solverParameters(sublistOrEmpty(sublistOrEmpty(list, "Linear Solver Types"), solverTypeName));
  if (list.isSublist("Preconditioner Types")) {
    const ParameterList teko = sublistOrEmpty(list.sublist("Preconditioner Types"), "Teko");
    if (!teko.isSublist(libraryKey))
      throw Error(text("the Stratimikos list has no Teko \"", libraryKey, "\""));
    return solverParameters(teko).setParameters(
        keysFromBelos(sublistOrEmpty(sublistOrEmpty(list, "Linear Solver Types"), "Belos")));
  }
  if (list.isParameter("Type")) return list;
  if (!list.isSublist(libraryKey)) return hasOnlySublists(list) ? fromLibrary(list, "") : list;
  // Teko's "Inverse Type" names the outermost entry. A label that is no method is the inner solver of Pommel
  // Auto.
  const ParameterList& library = list.sublist(libraryKey);
  const std::string label = wordOr(list, "Inverse Type");
  ParameterList result = fromLibrary(library, label);
  const std::string type = result.isParameter("Type") ? typeOf(result, label) : "Pommel Auto";
  if (type.rfind("Pommel", 0) != 0 || findInnerType(type) != nullptr) return list;
  ParameterList rest = list;
  for (const char* key :
       {"Inverse Type", "Reorder Type", "Test Block Operator", "Write Block Operator", "Print Timing"}) {
    rest.remove(key, false);
  }
  return result.setParameters(rest);
}

}  // namespace Pommel
