#include "pommel/gallery/numbering.hpp"

#include <Teuchos_Comm.hpp>
#include <algorithm>
#include <limits>
#include <utility>

#include "pommel/base/error.hpp"
#include "pommel/io/memory_budget.hpp"
#include "pommel/parallel/communicator.hpp"

namespace Pommel::Gallery {
namespace {

int slabBoundary(int cells, int rank, int ranks) {
  return static_cast<int>(static_cast<long long>(cells) * rank / ranks);
}

std::string whyTooLarge(double rows, double entriesPerRow) {
  if (rows > std::numeric_limits<LocalOrdinal>::max()) {
    return text("the size is too large: one rank would own ", rows, " unknowns, and the limit is ",
                std::numeric_limits<LocalOrdinal>::max());
  }
  constexpr double bytesPerRow = 5 * sizeof(double);
  const double bytes = rows * (bytesPerRow + entriesPerRow * (sizeof(double) + sizeof(LocalOrdinal)));
  if (bytes <= IO::memoryLimit()) return "";
  return text("the size is too large: one rank would need ", IO::describeBytes(bytes), " of memory, and has ",
              IO::describeBytes(IO::memoryLimit()));
}

}  // namespace

Numbering::Numbering(std::vector<Lattice> lattices, int dimension, int cells, double entriesPerRow,
                     const Comm& comm)
    : lattices_(std::move(lattices)),
      begin_{0},
      lastAxis_(dimension - 1),
      cells_(cells),
      firstCellLayer_(slabBoundary(cells, comm->getRank(), comm->getSize())),
      endCellLayer_(slabBoundary(cells, comm->getRank() + 1, comm->getSize())) {
  double total = 0;
  for (const Lattice& lattice : lattices_)
    total += 1.0 * lattice.extent[0] * lattice.extent[1] * lattice.extent[2];
  throwIfAny(comm, whyTooLarge(total * (endCellLayer_ - firstCellLayer_) / cells, entriesPerRow));
  for (const Lattice& lattice : lattices_) begin_.push_back(begin_.back() + idsBelow(lattice, cells));
}

GlobalOrdinal Numbering::idsBelow(const Lattice& lattice, int cellLayer) const {
  const int layers = lattice.extent[lastAxis_];
  GlobalOrdinal count =
      cellLayer == cells_ ? layers : std::clamp(lattice.layersPerCell * cellLayer - lattice.shift, 0, layers);
  for (int axis = 0; axis < lastAxis_; ++axis) count *= lattice.extent[axis];
  return count;
}

GlobalOrdinal Numbering::fieldBegin(int field) const {
  std::size_t first = 0;
  while (first < lattices_.size() && lattices_[first].field < field) ++first;
  return begin_[first];
}

Site Numbering::site(GlobalOrdinal id) const {
  int lattice = 0;
  while (id >= begin_[lattice + 1]) ++lattice;
  const Index& extent = lattices_[lattice].extent;
  const GlobalOrdinal offset = id - begin_[lattice];
  const GlobalOrdinal line = offset / extent[0];
  return {lattice,
          {static_cast<int>(offset % extent[0]), static_cast<int>(line % extent[1]),
           static_cast<int>(line / extent[1])}};
}

std::vector<GlobalOrdinal> Numbering::ownedIds(int first, int end) const {
  std::vector<GlobalOrdinal> ids;
  for (std::size_t l = 0; l < lattices_.size(); ++l) {
    if (lattices_[l].field < first || lattices_[l].field >= end) continue;
    const GlobalOrdinal stop = idsBelow(lattices_[l], endCellLayer_);
    for (GlobalOrdinal i = idsBelow(lattices_[l], firstCellLayer_); i < stop; ++i)
      ids.push_back(begin_[l] + i);
  }
  return ids;
}

}  // namespace Pommel::Gallery
