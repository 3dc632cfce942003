#include "pommel/solver/belos_keys.hpp"

#include "pommel/base/error.hpp"
#include "pommel/solver/parameters.hpp"

namespace Pommel {
namespace {

/// Belos's names for the outer iterations.
const std::vector<std::pair<std::string, std::string>> belosSolvers{{"Block GMRES", "GMRES"},
                                                                    {"Pseudo Block GMRES", "GMRES"},
                                                                    {"BiCGStab", "BiCGSTAB"},
                                                                    {"MINRES", "MINRES"},
                                                                    {"Fixed Point", "Stationary"}};

}  // namespace

ParameterList keysFromBelos(const ParameterList& belos) {
  ParameterList result;
  const std::string solver = wordOr(belos, "Solver Type", "Pseudo Block GMRES");
  const auto known = std::find_if(belosSolvers.begin(), belosSolvers.end(),
                                  [&](const auto& names) { return names.first == solver; });
  if (known == belosSolvers.end())
    throw Error(text("Pommel's own solver has no Belos \"Solver Type\" \"", solver, "\""));
  result.set("Krylov", known->second);
  const ParameterList settings = sublistOrEmpty(sublistOrEmpty(belos, "Solver Types"), solver);
  const auto copy = [&](const ParameterList& from, const char* theirs, const char* ours) {
    if (from.isParameter(theirs)) result.setEntry(ours, from.getEntry(theirs));
  };
  copy(settings, "Convergence Tolerance", "Tolerance");
  copy(settings, "Maximum Iterations", "Maximum Iterations");
  copy(settings, "Num Blocks", "Restart");
  const std::string left = "Left Preconditioner If Unspecified";
  if (belos.isType<bool>(left) && belos.get<bool>(left)) result.set("Side", "Left");
  return result;
}

ParameterList stratimikosParameters(const ParameterList& method, const ParameterList& library,
                                    const KrylovOptions& options) {
  const bool gmres = isRightGmres(options.iteration) || options.iteration == Iteration::LeftGmres;
  const std::string solver = gmres                                      ? "Block GMRES"
                             : options.iteration == Iteration::Bicgstab ? "BiCGStab"
                             : options.iteration == Iteration::Minres   ? "MINRES"
                                                                        : "Fixed Point";
  ParameterList list("Stratimikos");
  list.set("Linear Solver Type", "Belos");
  ParameterList& belos = list.sublist("Linear Solver Types").sublist("Belos").set("Solver Type", solver);
  if (options.iteration == Iteration::LeftGmres) belos.set("Left Preconditioner If Unspecified", true);
  ParameterList& settings = belos.sublist("Solver Types").sublist(solver);
  settings.set("Convergence Tolerance", options.tolerance)
      .set("Maximum Iterations", options.maximumIterations);
  if (gmres) {
    settings.set("Num Blocks", options.restart).set("Maximum Restarts", options.maximumIterations);
    settings.set("Flexible Gmres", options.iteration == Iteration::FlexibleGmres);
    // Belos's default spends about as long in dense products as the preconditioner takes.
    settings.set("Orthogonalization", "IMGS");
  }
  std::string label = "Saddle";
  while (library.isParameter(label)) label += " Export";
  list.set("Preconditioner Type", "Teko");
  ParameterList& teko = list.sublist("Preconditioner Types").sublist("Teko").set("Inverse Type", label);
  teko.sublist(libraryKey).setParameters(library).sublist(label).setParameters(method);
  return list;
}

}  // namespace Pommel
