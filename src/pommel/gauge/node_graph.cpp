#include "pommel/gauge/node_graph.hpp"

#include <cmath>

#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/graph.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// A breadth-first search from node to edge to node, on all ranks at once. It carries a factor for each node
/// with which the two ends of the edge that led to it cancel. Zero stands for "not reached".
class Search {
 public:
  Search(const Matrix& gradient, const Matrix& transpose)
      : factors(gradient.columns().size()),
        parents(factors.size(), -1),
        gradient_(gradient),
        transpose_(transpose),
        ends_(gradient.rows().size()) {
    queue_.reserve(factors.size());
  }

  void startAtBoundary() {
    for (int edge = 0; edge < edgeCount(); ++edge) {
      if (gradient_.entries().length(edge) == 1) reachEdge(edge, 1);
    }
    spread();
  }

  /// Starts at one node of each connected part that is not reached yet.
  void startAtRoots() {
    bool unreached = false;
    for (int node = 0; node < nodeCount(); ++node) unreached |= factors[node] == 0 && hasEdges(node);
    if (!onAnyRank(gradient_.comm(), unreached)) return;
    const Buffer<GlobalOrdinal> root =
        connectedParts(*product(Teuchos::rcpFromRef(transpose_), Teuchos::rcpFromRef(gradient_)));
    for (int node = 0; node < nodeCount(); ++node) {
      if (root[node] == gradient_.columns().first() + node) reachNode(node, 1, -1);
    }
    spread();
  }

  Values factors;
  /// The global id of the edge that led to each node.
  Buffer<GlobalOrdinal> parents;

 private:
  int nodeCount() const { return gradient_.columns().size(); }
  int edgeCount() const { return gradient_.rows().size(); }
  bool hasEdges(int node) const { return transpose_.entries().length(node) > 0; }

  void reachNode(int node, double factor, GlobalOrdinal parent) {
    if (factors[node] != 0) return;
    factors[node] = factor;
    parents[node] = parent;
    queue_.push_back(node);
    progress_ = true;
  }

  void reachEdge(int edge, double end) {
    if (ends_[edge] != 0) return;
    ends_[edge] = end;
    progress_ = true;
    gradient_.entries().visit(edge, [&](int node, double value) {
      if (node < nodeCount()) reachNode(node, -end / value, gradient_.rows().first() + edge);
    });
  }

  void spread() {
    do {
      progress_ = false;
      // NOLINTNEXTLINE(modernize-loop-convert): the queue grows
      for (std::size_t k = 0; k < queue_.size(); ++k) {
        const int node = queue_[k];
        transpose_.entries().visit(node, [&](int edge, double value) {
          if (edge < edgeCount()) reachEdge(edge, value * factors[node]);
        });
      }
      queue_.clear();
      crossRanks();
    } while (onAnyRank(gradient_.comm(), progress_));
  }

  void crossRanks() {
    if (gradient_.comm()->getSize() == 1) return;
    const Values theirFactors = gradient_.halo().extended(factors);
    gradient_.forEachGhostEntry([&](int edge, int node, double value) {
      if (theirFactors[node] != 0) reachEdge(edge, value * theirFactors[node]);
    });
    const Values theirEnds = transpose_.halo().extended(ends_);
    transpose_.forEachGhostEntry([&](int node, int edge, double value) {
      if (theirEnds[edge] != 0) reachNode(node, -theirEnds[edge] / value, transpose_.halo().globalId(edge));
    });
  }

  const Matrix& gradient_;
  const Matrix& transpose_;
  /// For each edge, the scaled entry at the end from which it was reached.
  Values ends_;
  Buffer<int> queue_;
  bool progress_ = false;
};

}  // namespace

NodeGraph::NodeGraph(MatrixPtr gradient, MatrixPtr transpose)
    : gradient_(std::move(gradient)), transpose_(std::move(transpose)) {
  const Rows& edges = gradient_->entries();
  bool tooManyEnds = false;
  bool unbalanced = false;
  for (int edge = 0; edge < edges.count(); ++edge) {
    tooManyEnds |= edges.length(edge) > 2;
    const double* ends = edges.values.data() + edges.starts(edge);
    unbalanced |= edges.length(edge) == 2 && std::abs(ends[0] + ends[1]) > 1e-8 * std::abs(ends[0]);
  }
  if (onAnyRank(gradient_->comm(), tooManyEnds))
    throw Error("gauging needs edge elements of the lowest order, whose gradient has two entries in a row");
  if (!onAnyRank(gradient_->comm(), unbalanced)) return;
  Search search(*gradient_, *transpose_);
  search.startAtRoots();
  gradient_ = scaled(nullptr, gradient_, &search.factors);
  transpose_ = scaled(&search.factors, transpose_, nullptr);
}

Values NodeGraph::cotree() const {
  Search search(*gradient_, *transpose_);
  search.startAtBoundary();
  search.startAtRoots();
  const Buffer<GlobalOrdinal> parents = gradient_->halo().extended(std::move(search.parents));
  Values outside(gradient_->rows().size(), 1);
  for (int edge = 0; edge < gradient_->rows().size(); ++edge) {
    gradient_->entries().visit(edge, [&](int node, double) {
      if (parents[node] == gradient_->rows().first() + edge) outside[edge] = 0;
    });
  }
  return outside;
}

}  // namespace Pommel
