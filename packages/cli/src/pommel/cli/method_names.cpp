#include "pommel/cli/method_names.hpp"

#include "pommel/base/error.hpp"
#include "pommel/cli/arguments.hpp"
#include "pommel/io/utf8.hpp"

namespace Pommel::Cli {
namespace {

/// Empty for a name that is not known from elsewhere.
std::string adviceOn(const std::string& name) {
  const auto isOneOf = [&name](const Words& names) {
    return std::count(names.begin(), names.end(), name) > 0;
  };
  if (isOneOf({"direct", "lu", "ldlt", "cholesky", "exact", "mumps", "umfpack", "superlu", "klu", "pardiso"}))
    return "To factor the matrix, use --method direct.";
  if (isOneOf({"gmres", "fgmres", "bicgstab", "minres"}))
    return text("--method chooses the preconditioner; for this iteration use --krylov ", name, ".");
  if (isOneOf({"amg", "multigrid", "gamg", "boomeramg", "muelu"}))
    return "For multigrid on the blocks, use --inner multigrid.";
  return "";
}

}  // namespace

Method methodNamed(const std::string& name) {
  if (name == directName) return findMethod("ss");
  const std::string advice = adviceOn(IO::lowerCase(name));
  if (!advice.empty()) throw Error(text("unknown method \"", name, "\". ", advice));
  return findMethod(name);
}

void selectMethod(ParameterList& list, const std::string& name) {
  list.set("Type", methodNamed(name).type);
  if (name == directName) list.set("Inner", std::string("Exact"));
}

}  // namespace Pommel::Cli
