#include "pommel/parallel/layout.hpp"

#include <Tpetra_Map.hpp>
#include <algorithm>

namespace Pommel {

Layout::Layout(const Comm& comm, int localSize) : data_(std::make_shared<Data>()), size_(localSize) {
  std::vector<int> sizes(comm->getSize());
  MPI_Allgather(&localSize, 1, MPI_INT, sizes.data(), 1, MPI_INT, rawComm(comm));
  data_->comm = comm;
  data_->offsets.push_back(0);
  for (const int size : sizes) data_->offsets.push_back(data_->offsets.back() + size);
  first_ = data_->offsets[comm->getRank()];
}

int Layout::owner(GlobalOrdinal id) const {
  return static_cast<int>(std::upper_bound(offsets().begin(), offsets().end(), id) - offsets().begin()) - 1;
}

RCP<const Map> Layout::map() const {
  if (data_->map.is_null()) data_->map = Teuchos::rcp(new Map(globalSize(), size_, 0, comm()));
  return data_->map;
}

}  // namespace Pommel
