#include "pommel/structure/balance.hpp"

#include <cmath>
#include <queue>
#include <tuple>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// Couplings between fields stay symmetric under convection, so the tree takes them before all but far
/// stronger links.
constexpr double couplingPreference = 1e4;
/// Following convection, factors could grow until they overflow. No user's scaling comes near this one.
constexpr double widestFactor = 1e120;

/// Two matrices on one pattern: the strength of each link, which no scaling changes, and |kᵢⱼ/kⱼᵢ|.
struct Links {
  MatrixPtr strengths;
  HostArray<double> ratios;
};

Links linksOf(const PositiveForm& form, const MatrixPtr& k) {
  Values pivots;
  Buffer<int> fields;
  for (const Values& part : form.pivots) {
    pivots.insert(pivots.end(), part.begin(), part.end());
    fields.resize(pivots.size(), static_cast<int>(&part - form.pivots.data()));
  }
  pivots = k->halo().extended(std::move(pivots));
  fields = k->halo().extended(std::move(fields));
  const MatrixPtr mirror = mirrored(k);
  const double* opposite = mirror->entries().values.data();
  RowWriter writer(k->rows().size(), k->entries().entryCount());
  const auto ratios = allocate<HostArray<double>>(k->entries().entryCount());
  double* ratio = ratios.data();
  for (int i = 0; i < k->rows().size(); ++i) {
    k->entries().visit(i, [&](int j, double value) {
      const double back = *opposite++;
      if (j == i || back == 0 || value == 0) return;
      writer.push(j, std::abs(value / pivots[i] * back / pivots[j]) *
                         (fields[i] != fields[j] ? couplingPreference : 1));
      *ratio++ = std::abs(value / back);
    });
    writer.endRow();
  }
  return {make<Matrix>(k->rows(), k->columns(), writer.finish(), k->halo().ghosts()), ratios};
}

}  // namespace

Values symmetrisingRowFactors(const PositiveForm& form, const MatrixPtr& whole) {
  const auto [graph, ratios] = linksOf(form, whole);
  const Rows& links = graph->entries();
  const int n = links.count();
  // Prim's algorithm on each rank, in rounds that start from what the neighbours have reached. Zero stands
  // for "not reached".
  Values factors(n);
  Values bestOffer(n, -1);
  std::priority_queue<std::tuple<double, int, double>> offers;
  const Buffer<GlobalOrdinal> root = connectedParts(*graph);
  for (int i = 0; i < n; ++i) {
    if (root[i] == graph->rows().first() + i) offers.emplace(0, i, 1);
  }
  while (onAnyRank(graph->comm(), !offers.empty())) {
    while (!offers.empty()) {
      const auto [strength, i, factor] = offers.top();
      offers.pop();
      if (factors[i] != 0) continue;
      factors[i] = std::clamp(factor, 1 / widestFactor, widestFactor);
      for (int k = links.starts(i); k < links.starts(i + 1); ++k) {
        const int j = links.columns(k);
        if (j >= n || factors[j] != 0 || links.values(k) <= bestOffer[j]) continue;
        offers.emplace(bestOffer[j] = links.values(k), j, factors[i] * ratios(k));
      }
    }
    const Values reached = graph->halo().extended(factors);
    for (int i = 0; i < n; ++i) {
      for (int k = links.starts(i); k < links.starts(i + 1) && factors[i] == 0; ++k) {
        const double theirs = reached[links.columns(k)];
        if (theirs != 0) offers.emplace(links.values(k), i, theirs / ratios(k));
      }
    }
  }
  return factors;
}

}  // namespace Pommel
