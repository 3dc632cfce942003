#include "pommel/structure/unknowns.hpp"

#include <cstring>

#include "pommel/sparse/graph.hpp"
#include "pommel/unknowns/site_finder.hpp"

namespace Pommel {
namespace {

template <class List>
List onField(const List& values, const Buffer<int>& labels, int label) {
  List part;
  part.reserve(std::count(labels.begin(), labels.end(), label));
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] == label) part.push_back(values[i]);
  }
  return part;
}

NodeKeys keysOfPoints(const std::vector<Values>& axes) {
  NodeKeys keys(axes.front().size());
  for (const Values& axis : axes) {
    for (std::size_t i = 0; i < keys.size(); ++i) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &axis[i], sizeof bits);
      keys[i] = scrambled(keys[i] + bits);
    }
  }
  return keys;
}

}  // namespace

void describeFields(const Unknowns& unknowns, const PositiveForm& form, const std::vector<NodeKeys>& keys,
                    const GlobalIds& ids, const Requests& requests) {
  const BlockMatrix& k = *form.matrix;
  const Buffer<int>& labels = unknowns.fields.labels;
  const std::vector<Values> everywhere = requests.coordinates(k.rows());
  for (int f = 0; f < k.fieldCount(); ++f) {
    std::vector<Values> axes =
        f == 0 && everywhere.empty() ? requests.coordinates(k.field(0)) : std::vector<Values>();
    for (const Values& axis : everywhere) axes.push_back(onField(axis, labels, unknowns.order[f]));
    std::vector<NodeKeys> own;
    if (!axes.empty()) own.push_back(keysOfPoints(axes));
    for (const NodeKeys& list : keys) own.push_back(onField(list, labels, unknowns.order[f]));
    Sites sites = findSites(f == 0 ? k : *selectFields(k, {f}), form.dirichlet[f], own,
                            ids.empty() ? ids : onField(ids, labels, unknowns.order[f]));
    sites.coordinates = std::move(axes);
    k.field(f).describe(std::make_shared<Sites>(std::move(sites)));
  }
}

std::vector<std::string> findingsOn(const Unknowns& unknowns) {
  std::vector<std::string> lines;
  for (std::size_t f = 0; f < unknowns.layouts.size(); ++f) {
    const std::vector<Quantity>& quantities = unknowns.layouts[f].sites()->quantities;
    for (const Quantity& quantity : quantities) {
      if (quantities.size() == 1 && quantity.width == 1) continue;
      const char* const kind = quantity.kind == Quantity::Kind::MassLike ? " with a mass matrix"
                               : quantity.kind == Quantity::Kind::Unconstrained
                                   ? " that no constraint acts on"
                                   : "";
      lines.push_back(
          text("field ", f + 1, " holds a ",
               quantity.width > 1 ? text("vector of ", quantity.width, " components") : "quantity", kind,
               quantity.hasNodes() ? text(", at ", quantity.nodes, " nodes") : "",
               quantities.size() > 1 ? text(", in ", quantity.unknowns, " unknowns") : ""));
    }
  }
  if (unknowns.joinsComponents)
    lines.emplace_back("given fields were joined, as the components of one vector");
  if (unknowns.unusedCount > 0)
    lines.push_back(text(unknowns.unusedCount, " unknowns are unused: their rows and columns are empty"));
  return lines;
}

}  // namespace Pommel
