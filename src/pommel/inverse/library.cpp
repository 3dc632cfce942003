#include "pommel/inverse/library.hpp"

#include "pommel/inverse/teko_inverse.hpp"

namespace Pommel {
namespace {

bool namesLabel(const std::string& key) {
  return key.rfind("Inverse Type", 0) == 0 || key.rfind("Preconditioner Type", 0) == 0 ||
         key == "Use Preconditioner";
}

std::vector<std::string> typesUsableAsLabels() {
  std::vector<std::string> names{"MueLu", "Ifpack2", "Belos", "Amesos2"};
  for (const InnerType& inner : innerTypes()) names.push_back(inner.type);
  return names;
}

/// Chebyshev smoothing of degree 2, which sets up and runs fastest on Laplacians.
ParameterList mueLuDefaults() {
  ParameterList list;
  list.set("verbosity", "none");
  list.set("use kokkos refactor", isParallelNode);
  list.set("transpose: use implicit", true);
  list.set("coarse: max size", 500);
  list.set("smoother: type", "CHEBYSHEV");
  list.sublist("smoother: params").set("chebyshev: degree", 2).set("chebyshev: ratio eigenvalue", 7.0);
  return list;
}

ParameterList withDefaults(ParameterList entry) {
  const std::string type = typeOf(entry, "an inner solver");
  if (type == "MueLu") {
    ParameterList defaults = mueLuDefaults();
    if (entry.isParameter("smoother: type")) defaults.remove("smoother: params");
    entry.setParametersNotAlreadySet(defaults);
  }
  if (type == "Ifpack2" && !entry.isParameter("Prec Type")) entry.set("Prec Type", "RILUK");
  // Without this sublist, Stratimikos supplies settings for ILU, which other types refuse.
  if (type == "Ifpack2" && !entry.isSublist("Ifpack2 Settings") &&
      entry.get<std::string>("Prec Type") == "RELAXATION")
    entry.sublist("Ifpack2 Settings").set("relaxation: sweeps", 1);
  // Stratimikos would run it without a preconditioner.
  if (type == "Belos" && entry.numParams() == 1) entry.set("Type", "Pommel Krylov");
  return entry;
}

}  // namespace

ParameterList Library::find(const std::string& label) const {
  if (entries_.isSublist(label)) return entries_.sublist(label);
  std::vector<std::string> known = typesUsableAsLabels();
  if (std::find(known.begin(), known.end(), label) != known.end()) return ParameterList().set("Type", label);
  for (auto item = entries_.begin(); item != entries_.end(); ++item) known.push_back(entries_.name(item));
  throw Error(unknownName("inverse label", label, known));
}

void Library::check(const std::string& label, std::vector<std::string> users) const {
  const bool circular = std::find(users.begin(), users.end(), label) != users.end();
  users.push_back(label);
  if (circular)
    throw Error(text("the inverse label \"", label, "\" refers to itself: ", joined(users, " -> ")));
  const ParameterList entry = find(label);
  const std::string owner = text("the inverse \"", label, "\"");
  const std::string type = typeOf(entry, owner);
  const std::vector<std::string> usual = typesUsableAsLabels();
  // Teko's library knows the other types, and refuses an unknown one.
  if (std::find(usual.begin(), usual.end(), type) == usual.end()) teko_();
  const InnerType* inner = findInnerType(type);
  if (inner != nullptr) static_cast<void>(Settings(entry, inner->keys, owner));
  for (auto item = entry.begin(); item != entry.end(); ++item) {
    const std::string& key = entry.name(item);
    if (namesLabel(key) && entry.isType<std::string>(key) && entry.get<std::string>(key) != "None") {
      check(entry.get<std::string>(key), users);
    }
  }
}

RCP<Inverse> Library::invert(const std::string& label, const BlockMatrixPtr& a) const {
  return invert(find(label), a);
}

RCP<Inverse> Library::invert(const ParameterList& entry, const BlockMatrixPtr& a) const {
  const ParameterList complete = withDefaults(entry);
  const InnerType* inner = findInnerType(complete.get<std::string>("Type"));
  if (inner != nullptr) return inner->build(a, Settings(complete, inner->keys, inner->type), *this);
  return tekoInverse(teko_(), complete, a);
}

}  // namespace Pommel
