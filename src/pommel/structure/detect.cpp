#include <array>

#include "pommel/structure/colouring.hpp"
#include "pommel/structure/fields.hpp"

namespace Pommel {
namespace {

enum Kind { Primal, Constraint, Opposed, SecondConstraint, KindCount };

/// A constraint on constraints alone is the third field of a chain.
void markSecondConstraints(const Matrix& k, Buffer<int>& kinds) {
  const Buffer<int> seen = k.halo().extended(kinds);
  const Rows& rows = k.entries();
  forEachOnHost(rows.count(), [&](int i) {
    if (seen[i] != Constraint) return;
    bool coupled = false;
    bool reachesOthers = false;
    for (int at = rows.starts(i); at < rows.starts(i + 1) && !reachesOthers; ++at) {
      coupled = coupled || rows.values(at) != 0;
      reachesOthers = rows.values(at) != 0 && seen[rows.columns(at)] != Constraint;
    }
    if (coupled && !reachesOthers) kinds[i] = SecondConstraint;
  });
}

}  // namespace

Fields detectFields(const MatrixPtr& k, const RowSummary& summary, const ThyraSpace& space) {
  const int n = k->rows().size();
  const Comm& comm = k->comm();
  // A Dirichlet row counts as primal, whatever its sign.
  Buffer<int> kinds(n);
  Values diagonal(n);
  for (int i = 0; i < n; ++i) {
    diagonal[i] = summary.links[i] > 0 ? summary.diagonal[i] : 0;
    kinds[i] = summary.diagonal[i] == 0 && summary.unused[i] == 0 ? Constraint : Primal;
  }
  std::vector<std::string> evidence;
  const auto mark = [&](const Buffer<int>& marks, Kind kind, const char* reason) {
    if (!onAnyRank(comm, !marks.empty())) return false;
    for (int i = 0; i < n; ++i) kinds[i] = marks[i] == 1 ? kind : kinds[i];
    evidence.emplace_back(reason);
    return true;
  };
  if (onAnyRank(comm, std::count(kinds.begin(), kinds.end(), Constraint) > 0))
    evidence.emplace_back("the zeros on the diagonal");
  if (mark(findTinyDiagonals(k, diagonal, summary), Constraint, "the tiny entries on the diagonal")) {
    for (int i = 0; i < n; ++i) diagonal[i] = kinds[i] == Constraint ? 0 : diagonal[i];
  }
  const bool hasConstraints = !evidence.empty();
  if (hasConstraints) markSecondConstraints(*k, kinds);

  // The leading field is that with more links, since cells may outnumber the unknowns at the vertices.
  std::array<double, 2> links{};
  for (int i = 0; i < n; ++i) links[diagonal[i] < 0 ? 1 : 0] += diagonal[i] != 0 ? summary.links[i] : 0;
  sumAll(comm, links.data(), 2);
  const bool bothSigns = links[0] > 0 && links[1] > 0;
  const bool coloured = (!bothSigns || opposesRowsOfOneSign(*k, diagonal)) &&
                        mark(colourByCouplings(k, diagonal, summary, space, hasConstraints), Opposed,
                             "the signs of the couplings");
  if (bothSigns && !coloured) {
    Buffer<int> minority(n);
    for (int i = 0; i < n; ++i) minority[i] = (links[0] >= links[1] ? 1 : -1) * diagonal[i] < 0 ? 1 : 0;
    mark(minority, Opposed, "the signs of the diagonal");
  }
  Fields fields = compacted(comm, std::move(kinds), KindCount, "from " + joined(evidence, " and "));
  if (fields.count == 1) fields.origin = "no split into fields was found";
  fields.detected = true;
  return fields;
}

}  // namespace Pommel
