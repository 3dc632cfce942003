#include "pommel/settings/agreement.hpp"

#include <set>

#include "pommel/base/error.hpp"
#include "pommel/parallel/communicator.hpp"

namespace Pommel {
namespace {

/// The plain values. Others, such as pointers to a rank's own data, may differ between ranks.
void collectValues(const ParameterList& list, const std::string& path, std::set<std::string>& lines) {
  for (auto item = list.begin(); item != list.end(); ++item) {
    const std::string& key = list.name(item);
    if (list.isSublist(key)) collectValues(list.sublist(key), text(path, key, "/"), lines);
    if (list.isType<std::string>(key) || list.isType<double>(key) || list.isType<int>(key) ||
        list.isType<bool>(key))
      lines.insert(text(path, key, " = ", list.entry(item).getAny(false)));
  }
}

}  // namespace

void requireSameOnAllRanks(const ParameterList& list, const Comm& comm) {
  std::set<std::string> lines;
  collectValues(list, "", lines);
  const std::string own = joined({lines.begin(), lines.end()}, "; ");
  std::string first = own;
  broadcast(comm, 0, first);
  throwIfAny(comm, own == first ? ""
                                : text("the parameters differ between ranks: rank 0 has {", first,
                                       "} and rank ", comm->getRank(), " has {", own, "}"));
}

}  // namespace Pommel
