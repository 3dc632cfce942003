// The copy of a matrix into blocks.
#include "pommel/sparse/block_matrix.hpp"
#include "pommel/sparse/sites.hpp"

namespace Pommel {
namespace {

/// Where a column of the source goes. The targets are the fields, then the fields' fixed columns.
struct Destination {
  int target;
  int position;
};
using Destinations = Buffer<Destination>;

class Splitter {
 public:
  Splitter(const BlockMatrix& source, const Buffer<int>& labels, const std::vector<Layout>& fields,
           const Buffer<char>& fixed)
      : source_(source), fields_(fields), count_(static_cast<int>(fields.size())), own_(labels.size()) {
    std::vector<int> sizes(count_);
    for (std::size_t i = 0; i < labels.size(); ++i)
      own_[i] = {labels[i] + (!fixed.empty() && fixed[i] != 0 ? count_ : 0), sizes[labels[i]]++};
    findDestinations();
  }

  SplitMatrix run() const {
    Blocks kept = zeroBlocks(count_);
    Blocks fixed = zeroBlocks(count_);
    for (int f = 0; f < count_; ++f) {
      auto written =
          Pieces(source_.rows().size()).collect([&](const Piece& piece) { return rowsOf(f, piece); });
      for (int target = 0; target < 2 * count_; ++target) {
        std::vector<Rows> parts;
        parts.reserve(written.size());
        for (std::vector<Rows>& piece : written) parts.push_back(std::exchange(piece[target], {}));
        const auto hasEntries = [](const Rows& part) { return part.entryCount() > 0; };
        if (!onAnyRank(source_.comm(), std::any_of(parts.begin(), parts.end(), hasEntries))) continue;
        const int g = target % count_;
        (target < count_ ? kept : fixed)[f][g] =
            make<Matrix>(fields_[f], fields_[g], concatenated(parts), ghosts_[g].ids());
      }
    }
    return {make<BlockMatrix>(fields_, std::move(kept)), make<BlockMatrix>(fields_, std::move(fixed))};
  }

 private:
  void findDestinations() {
    const auto forEachGhost = [&](const auto& visit) {
      for (std::size_t k = 0; k < destinations_.size(); ++k) {
        const auto at = static_cast<int>(k);
        const MatrixPtr& block = source_.block(at / source_.fieldCount(), at % source_.fieldCount());
        for (std::size_t j = block.is_null() ? 0 : block->columns().size(); j < destinations_[k].size();
             ++j) {
          Destination& ghost = destinations_[k][j];
          const int g = ghost.target % count_;
          const int owner = block->columns().owner(block->halo().globalId(static_cast<int>(j)));
          visit(ghost, g, fields_[g].offsets()[owner] + ghost.position);
        }
      }
    };
    for (const std::vector<MatrixPtr>& row : source_.blocks()) {
      for (int g = 0; g < source_.fieldCount(); ++g) {
        destinations_.push_back(
            row[g].is_null() ? Destinations()
                             : row[g]->halo().extended(Destinations(own_.begin() + source_.offset(g),
                                                                    own_.begin() + source_.offset(g + 1))));
      }
    }
    std::vector<GlobalIds> ids(count_);
    forEachGhost([&](Destination&, int g, GlobalOrdinal id) { ids[g].push_back(id); });
    for (int g = 0; g < count_; ++g) ghosts_.emplace_back(fields_[g], std::move(ids[g]));
    forEachGhost([&](Destination& ghost, int g, GlobalOrdinal id) { ghost.position = ghosts_[g].index(id); });
  }

  /// Calls `visit(rows, row, destinations)` for each source block of local row i.
  template <class Visitor>
  void forEachPart(int i, const Visitor& visit) const {
    int from = 0;
    while (i >= source_.offset(from + 1)) ++from;
    for (int g = 0; g < source_.fieldCount(); ++g) {
      if (source_.block(from, g).is_null()) continue;
      visit(source_.block(from, g)->entries(), i - source_.offset(from),
            destinations_[from * source_.fieldCount() + g].data());
    }
  }

  /// One piece's rows of field f, as a block for each target.
  std::vector<Rows> rowsOf(int f, const Piece& piece) const {
    int rowCount = 0;
    std::size_t entryCount = 0;
    int longest = 0;
    for (int i = piece.begin; i < piece.end; ++i) {
      if (own_[i].target != f && own_[i].target != f + count_) continue;
      ++rowCount;
      forEachPart(i, [&](const Rows& rows, int row, const Destination*) {
        entryCount += rows.length(row);
        longest = std::max(longest, rows.length(row));
      });
    }
    // Most entries of a row lie in the largest field.
    const auto smaller = [](const Layout& x, const Layout& y) { return x.size() < y.size(); };
    const auto largest =
        static_cast<int>(std::max_element(fields_.begin(), fields_.end(), smaller) - fields_.begin());
    std::vector<RowWriter> writers;
    writers.reserve(std::size_t{2} * count_);
    for (int target = 0; target < 2 * count_; ++target) {
      const std::size_t share = entryCount * fields_[target % count_].size() / (own_.size() + 1);
      writers.emplace_back(rowCount, target == largest ? entryCount : (target < count_ ? 3 * share : 0));
    }
    Buffer<int> others(longest + 1);
    for (int i = piece.begin; i < piece.end; ++i) {
      if (own_[i].target == f) {
        forEachPart(i, [&](const Rows& rows, int row, const Destination* to) {
          copyRow(rows, row, to, largest, writers, others.data());
        });
      } else if (own_[i].target == f + count_) {
        writers[f].reserve(1);
        writers[f].push(own_[i].position, loneEntry(i));
      } else {
        continue;
      }
      for (RowWriter& writer : writers) writer.endRow();
    }
    std::vector<Rows> blocks;
    blocks.reserve(writers.size());
    for (RowWriter& writer : writers) blocks.push_back(writer.finish());
    return blocks;
  }

  /// The first loop has no branch, since the targets follow no rule that a processor could guess.
  static void copyRow(const Rows& rows, int row, const Destination* to, int largest,
                      std::vector<RowWriter>& writers, int* others) {
    const int* columns = rows.columns.data();
    const double* values = rows.values.data();
    RowWriter& most = writers[largest];
    most.reserve(rows.length(row));
    std::ptrdiff_t otherCount = 0;
    for (int k = rows.starts(row), end = rows.starts(row + 1); k < end; ++k) {
      const Destination place = to[columns[k]];
      const bool nonzero = values[k] != 0;
      most.pushIf(nonzero & (place.target == largest), place.position, values[k]);
      others[otherCount] = k;
      otherCount += static_cast<int>(nonzero & (place.target != largest));
    }
    for (std::ptrdiff_t k = 0; k < otherCount; ++k) {
      const Destination place = to[columns[others[k]]];
      writers[place.target].reserve(1);
      writers[place.target].push(place.position, values[others[k]]);
    }
  }

  double loneEntry(int i) const {
    double entry = 0;
    forEachPart(i, [&](const Rows& rows, int row, const Destination*) {
      rows.visit(row, [&](int, double value) { entry += value; });
    });
    return entry != 0 ? entry : 1;
  }

  const BlockMatrix& source_;
  const std::vector<Layout>& fields_;
  int count_;
  Destinations own_;
  /// For the extended columns of each source block, row after row.
  std::vector<Destinations> destinations_;
  std::vector<GhostList> ghosts_;
};

}  // namespace

std::vector<Layout> layoutsFor(const Comm& comm, const Buffer<int>& labels, int fieldCount) {
  std::vector<int> sizes(fieldCount);
  for (const int label : labels) ++sizes[label];
  std::vector<Layout> fields;
  fields.reserve(fieldCount);
  for (const int size : sizes) fields.emplace_back(comm, size);
  return fields;
}

SplitMatrix split(const BlockMatrix& source, const Buffer<int>& labels, const std::vector<Layout>& fields,
                  const Buffer<char>& fixed) {
  return Splitter(source, labels, fields, fixed).run();
}

BlockMatrixPtr split(const Matrix& a, const Buffer<int>& labels, int fieldCount) {
  const std::vector<Layout> fields = layoutsFor(a.comm(), labels, fieldCount);
  for (int f = 0; f < fieldCount && a.rows().sites(); ++f)
    fields[f].describe(sitesLabelled(a.comm(), *a.rows().sites(), labels, f));
  return split(*singleBlock(Teuchos::rcpFromRef(a)), labels, fields, {}).blocks;
}

}  // namespace Pommel
