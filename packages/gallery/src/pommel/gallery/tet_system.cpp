#include "pommel/gallery/tet_system.hpp"

#include <Teuchos_Comm.hpp>
#include <algorithm>
#include <random>

namespace Pommel::Gallery {

int TetSystem::addField(const std::vector<Point>& points, int count, int components) {
  const auto first = static_cast<int>(ids_.size());
  std::mt19937_64 random(seed_ + first);
  for (int k = 0; k < count * components; ++k) {
    const int slab = std::min(static_cast<int>(points[k / components][0] / length_ * comm_->getSize()),
                              comm_->getSize() - 1);
    owned_.push_back(slab == comm_->getRank() ? 1 : 0);
    ids_.push_back(first + k);
    // std::shuffle differs between libraries.
    std::swap(ids_.back(), ids_[first + random() % (k + 1)]);
  }
  blockSizes_.push_back(GlobalOrdinal{count} * components);
  fixed_.resize(ids_.size());
  load_.resize(ids_.size());
  rows_.resize(ids_.size());
  return first;
}

void TetSystem::add(int row, int column, double value) {
  if (owned_[row] != 0 && fixed_[row] == 0 && fixed_[column] == 0)
    rows_[row].push_back({ids_[column], value});
}

Problem TetSystem::finish() {
  std::vector<int> unknowns;
  for (int i = 0; i < static_cast<int>(ids_.size()); ++i) {
    if (owned_[i] != 0) unknowns.push_back(i);
  }
  std::sort(unknowns.begin(), unknowns.end(), [&](int i, int j) { return ids_[i] < ids_[j]; });
  std::vector<GlobalOrdinal> ids;
  std::vector<double> rhs;
  for (const int i : unknowns) {
    ids.push_back(ids_[i]);
    rhs.push_back(load_[i]);
  }
  const RCP<const Map> map = IO::makeMap(ids, comm_);
  Problem problem;
  problem.blockSizes = blockSizes_;
  problem.rhs = IO::makeVectors(map, 1, rhs);
  problem.matrix = IO::makeMatrix(map, map, [&](LocalOrdinal local, std::vector<IO::Entry>& entries) {
    std::vector<IO::Entry>& terms = rows_[unknowns[local]];
    if (fixed_[unknowns[local]] != 0) entries.push_back({ids[local], 1});
    std::stable_sort(terms.begin(), terms.end(),
                     [](const IO::Entry& x, const IO::Entry& y) { return x.column < y.column; });
    for (const IO::Entry& term : terms) {
      if (entries.empty() || entries.back().column != term.column) entries.push_back({term.column, 0});
      entries.back().value += term.value;
    }
  });
  return problem;
}

}  // namespace Pommel::Gallery
