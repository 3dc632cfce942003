#include <array>

#include "pommel/structure/colouring.hpp"
#include "pommel/structure/fields.hpp"

namespace Pommel {
namespace {

enum Kind { Primal, Constraint, Opposed, SecondConstraint, KindCount };

/// The diagonal entry of each row that has others too. A Dirichlet row counts as primal, whatever its sign.
Values readDiagonal(const Rows& rows, Buffer<int>& kinds) {
  Values diagonal(rows.count());
  const int* columns = rows.columns.data();
  const double* values = rows.values.data();
  forEachOnHost(rows.count(), [&](int i) {
    const int begin = rows.starts(i);
    const int end = rows.starts(i + 1);
    const auto at = std::find(columns + begin, columns + end, i) - columns;
    const double own = at < end ? values[at] : 0;
    bool coupled = false;
    for (int k = begin; k < end && !coupled; ++k) coupled = k != at && values[k] != 0;
    diagonal[i] = coupled ? own : 0;
    kinds[i] = own == 0 ? Constraint : Primal;
  });
  return diagonal;
}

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

Fields detectFields(const MatrixPtr& k, const ThyraSpace& space) {
  const int n = k->rows().size();
  Buffer<int> kinds(n);
  const Values diagonal = readDiagonal(k->entries(), kinds);
  std::array<double, 3> counts{};
  auto& [positive, negative, zero] = counts;
  for (int i = 0; i < n; ++i) {
    positive += diagonal[i] > 0 ? 1 : 0;
    negative += diagonal[i] < 0 ? 1 : 0;
    zero += kinds[i] == Constraint ? 1 : 0;
  }
  sumAll(k->comm(), counts.data(), 3);

  std::vector<std::string> evidence;
  if (zero > 0) {
    markSecondConstraints(*k, kinds);
    evidence.emplace_back("the zeros on the diagonal");
  }
  if (positive > 0 && negative > 0) {
    const double majority = positive >= negative ? 1 : -1;
    for (int i = 0; i < n; ++i) kinds[i] = majority * diagonal[i] < 0 ? Opposed : kinds[i];
    evidence.emplace_back("the signs of the diagonal");
  } else if (const Buffer<int> colours = colourByCouplings(k, diagonal, space, zero > 0);
             onAnyRank(k->comm(), !colours.empty())) {
    for (int i = 0; i < n; ++i) kinds[i] = colours[i] == 1 ? Opposed : kinds[i];
    evidence.emplace_back("the signs of the couplings");
  }
  Fields fields = compacted(k->comm(), std::move(kinds), KindCount, "from " + joined(evidence, " and "));
  if (fields.count == 1) fields.origin = "no split into fields was found";
  return fields;
}

}  // namespace Pommel
