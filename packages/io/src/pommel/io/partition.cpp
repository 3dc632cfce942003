#include "pommel/io/partition.hpp"

// scotch.h needs these first.
// clang-format off
#include <cstdint>
#include <cstdio>
#include <scotch.h>
// clang-format on

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <numeric>

#include "pommel/base/error.hpp"

namespace Pommel::IO {
namespace {

constexpr double imbalance = 0.02;

struct Graph {
  std::vector<SCOTCH_Num> offsets{0};
  std::vector<SCOTCH_Num> neighbours;
};

/// The rows in each column, ascending, without values.
SerialMatrix transposedPattern(const SerialMatrix& matrix) {
  SerialMatrix transposed;
  transposed.offsets.assign(matrix.offsets.size(), 0);
  for (const int column : matrix.columns) ++transposed.offsets[column];
  std::partial_sum(transposed.offsets.begin(), transposed.offsets.end(), transposed.offsets.begin());
  transposed.columns.resize(matrix.columns.size());
  for (int row = matrix.rowCount; row-- > 0;) {
    for (std::size_t k = matrix.offsets[row]; k < matrix.offsets[row + 1]; ++k) {
      transposed.columns[--transposed.offsets[matrix.columns[k]]] = row;
    }
  }
  return transposed;
}

/// Dense rows and columns lose their edges: they touch every part anyway, and would hide the mesh.
Graph graphOf(const SerialMatrix& matrix) {
  const SerialMatrix transposed = transposedPattern(matrix);
  const double meanDegree = 2 * static_cast<double>(matrix.columns.size()) / matrix.rowCount;
  const auto denseDegree = static_cast<std::size_t>(std::max(10 * meanDegree, std::sqrt(matrix.rowCount)));
  const auto first = [](const SerialMatrix& pattern, int row) {
    return pattern.columns.data() + pattern.offsets[row];
  };
  std::vector<bool> isDense(matrix.rowCount);
  for (int v = 0; v < matrix.rowCount; ++v) {
    isDense[v] =
        matrix.offsets[v + 1] - matrix.offsets[v] + transposed.offsets[v + 1] - transposed.offsets[v] >
        denseDegree;
  }
  Graph graph;
  graph.neighbours.reserve(matrix.columns.size());
  std::vector<int> merged;
  for (int v = 0; v < matrix.rowCount; ++v) {
    merged.clear();
    std::set_union(first(matrix, v), first(matrix, v + 1), first(transposed, v), first(transposed, v + 1),
                   std::back_inserter(merged));
    for (const int w : merged) {
      if (w != v && !isDense[v] && !isDense[w]) graph.neighbours.push_back(w);
    }
    if (graph.neighbours.size() > static_cast<std::size_t>(std::numeric_limits<SCOTCH_Num>::max())) {
      throw Error("the matrix has more entries than this build of Scotch can partition");
    }
    graph.offsets.push_back(static_cast<SCOTCH_Num>(graph.neighbours.size()));
  }
  return graph;
}

void check(int status) {
  if (status != 0) throw Error("Scotch could not partition the matrix");
}

/// Initialises a Scotch object, and ends it with the scope.
template <class Object>
std::unique_ptr<Object, void (*)(Object*)> scoped(Object& object, int (*init)(Object*),
                                                  void (*exit)(Object*)) {
  check(init(&object));
  return {&object, exit};
}

std::vector<int> partitionGraph(const Graph& graph, int parts) {
  std::vector<SCOTCH_Num> owners(graph.offsets.size() - 1);
  SCOTCH_Graph source;
  SCOTCH_Strat strategy;
  const auto sourceScope = scoped(source, SCOTCH_graphInit, SCOTCH_graphExit);
  const auto strategyScope = scoped(strategy, SCOTCH_stratInit, SCOTCH_stratExit);
  check(SCOTCH_graphBuild(&source, 0, static_cast<SCOTCH_Num>(owners.size()), graph.offsets.data(), nullptr,
                          nullptr, nullptr, graph.offsets.back(), graph.neighbours.data(), nullptr));
  check(SCOTCH_stratGraphMapBuild(&strategy, SCOTCH_STRATSPEED, parts, imbalance));
  SCOTCH_randomReset();
#if SCOTCH_VERSION >= 7
  // With more than one thread the result would differ from run to run.
  SCOTCH_Context context;
  SCOTCH_Graph bound;
  const auto contextScope = scoped(context, SCOTCH_contextInit, SCOTCH_contextExit);
  const auto boundScope = scoped(bound, SCOTCH_graphInit, SCOTCH_graphExit);
  check(SCOTCH_contextThreadSpawn(&context, 1, nullptr));
  check(SCOTCH_contextBindGraph(&context, &source, &bound));
  check(SCOTCH_graphPart(&bound, parts, &strategy, owners.data()));
#else
  check(SCOTCH_graphPart(&source, parts, &strategy, owners.data()));
#endif
  return {owners.begin(), owners.end()};
}

}  // namespace

std::vector<int> partitionRows(const SerialMatrix& matrix, int parts) {
  if (parts > 1 && matrix.rowCount > parts) {
    const Graph graph = graphOf(matrix);
    if (!graph.neighbours.empty()) return partitionGraph(graph, parts);
  }
  std::vector<int> owners(matrix.rowCount);
  for (int row = 0; row < matrix.rowCount; ++row)
    owners[row] = static_cast<int>(1LL * row * parts / matrix.rowCount);
  return owners;
}

}  // namespace Pommel::IO
