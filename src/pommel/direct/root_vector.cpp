#include "pommel/direct/root_vector.hpp"

#include <limits>

#include "pommel/base/error.hpp"

namespace Pommel {

RootVector::RootVector(const Layout& layout, bool gather)
    : layout_(layout), gather_(gather && layout.comm()->getSize() > 1), mine_(layout.size()) {
  if (!gather_) return;
  if (layout.globalSize() > std::numeric_limits<int>::max()) {
    throw Error("a direct solver takes at most 2^31 - 1 unknowns");
  }
  if (layout.comm()->getRank() == 0) whole_.resize(layout.globalSize());
  for (int rank = 0; rank < layout.comm()->getSize(); ++rank) {
    offsets_.push_back(static_cast<int>(layout.offsets()[rank]));
    counts_.push_back(static_cast<int>(layout.offsets()[rank + 1]) - offsets_.back());
  }
}

double* RootVector::collect(const ConstVector& x) {
  if (!mine_.empty()) Kokkos::deep_copy(HostArray<double>(mine_.data(), mine_.size()), x);
  if (!gather_) return mine_.data();
  MPI_Gatherv(mine_.data(), layout_.size(), MPI_DOUBLE, whole_.data(), counts_.data(), offsets_.data(),
              MPI_DOUBLE, 0, rawComm(layout_.comm()));
  return whole_.data();
}

void RootVector::distribute(const Vector& y) {
  if (gather_) {
    MPI_Scatterv(whole_.data(), counts_.data(), offsets_.data(), MPI_DOUBLE, mine_.data(), layout_.size(),
                 MPI_DOUBLE, 0, rawComm(layout_.comm()));
  }
  if (!mine_.empty()) Kokkos::deep_copy(y, HostArray<double>(mine_.data(), mine_.size()));
}

}  // namespace Pommel
