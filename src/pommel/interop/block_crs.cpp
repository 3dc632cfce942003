#include <Tpetra_BlockCrsMatrix.hpp>
#include <numeric>

#include "pommel/base/compat.hpp"
#include "pommel/interop/tpetra.hpp"

namespace Pommel {

MatrixPtr copyOfBlockCrs(const TpetraOperator& a) {
  using BlockCrs = Tpetra::BlockCrsMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  const auto* matrix = dynamic_cast<const BlockCrs*>(&a);
  if (matrix == nullptr) return {};
  const auto& graph = matrix->getCrsGraph();
  const Comm comm = graph.getComm();
  throwIfAny(comm,
             graph.getExporter().is_null() ? "" : "a BlockCrsMatrix must have its rows on its range map");
  const int width = matrix->getBlockSize();
  const auto nodeCount = static_cast<int>(compat::localSize(*graph.getRowMap()));
  const Layout nodes(comm, static_cast<int>(compat::localSize(*graph.getDomainMap())));
  GlobalIds nodeIds(nodes.size());
  std::iota(nodeIds.begin(), nodeIds.end(), nodes.first());
  if (!graph.getImporter().is_null()) nodeIds = importedIds(*graph.getImporter(), nodes);
  GlobalIds ids;
  for (const GlobalOrdinal node : nodeIds) {
    for (int c = 0; c < width; ++c) ids.push_back(node * width + c);
  }
  const Layout columns(comm, nodes.size() * width);
  const GhostList ghosts(columns, ids);

  constexpr bool byRows = std::is_same_v<BlockCrs::little_block_type::array_layout, Kokkos::LayoutRight>;
  RowWriter writer(nodeCount * width, 0);
  for (int node = 0; node < nodeCount; ++node) {
    BlockCrs::local_inds_host_view_type neighbours;
    BlockCrs::values_host_view_type values;
    matrix->getLocalRowView(node, neighbours, values);
    for (int r = 0; r < width; writer.endRow(), ++r) {
      writer.reserve(static_cast<int>(neighbours.extent(0)) * width);
      for (std::size_t k = 0; k < neighbours.extent(0); ++k) {
        const int first = ghosts.index(nodeIds[neighbours(k)] * width);
        for (int c = 0; c < width; ++c)
          writer.push(first + c, values(k * width * width + (byRows ? r * width + c : c * width + r)));
      }
    }
  }
  return make<Matrix>(Layout(comm, nodeCount * width), columns, writer.finish(), ghosts.ids());
}

}  // namespace Pommel
