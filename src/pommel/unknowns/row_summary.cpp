#include "pommel/unknowns/row_summary.hpp"

#include <cmath>

#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

/// A sum over the columns, so that their order does not count.
std::uint64_t patternHash(const Rows& rows, int i) {
  std::uint32_t first = 0;
  std::uint32_t second = 0;
  const int* columns = rows.columns.data();
  for (int k = rows.starts(i), end = rows.starts(i + 1); k < end; ++k) {
    std::uint32_t bits = static_cast<std::uint32_t>(columns[k] + 1) * 0x9E3779B1U;
    bits = (bits ^ bits >> 15) * 0x85EBCA77U;
    first += bits ^ bits >> 13;
    second += static_cast<std::uint32_t>(columns[k]);
  }
  return std::uint64_t{first} << 32 | second;
}

/// `own` is the column of the diagonal, or −1.
void addRow(const Rows& rows, int i, int own, int at, RowSummary& summary) {
  const int* columns = rows.columns.data();
  const double* values = rows.values.data();
  const int begin = rows.starts(i);
  const int end = rows.starts(i + 1);
  double diagonal = 0;
  double weight = 0;
  double links = 0;
  POMMEL_SIMD(reduction(+ : diagonal, weight, links))
  for (int k = begin; k < end; ++k) {
    const double value = values[k];
    const double link = columns[k] == own ? 0 : value;
    diagonal += value - link;
    weight += std::abs(link);
    links += link != 0 ? 1 : 0;
  }
  summary.keys[at] = scrambled(summary.keys[at]) + patternHash(rows, i);
  summary.diagonal[at] += diagonal;
  summary.linkWeights[at] += weight;
  summary.links[at] += static_cast<int>(links);
}

/// Takes the flag from each empty row whose column holds an entry.
void keepEmptyColumns(const BlockMatrix& k, Buffer<char>& empty) {
  for (int g = 0; g < k.fieldCount(); ++g) {
    const auto own = empty.begin() + k.offset(g);
    for (const std::vector<MatrixPtr>& row : k.blocks()) {
      if (row[g].is_null()) continue;
      const Matrix& block = *row[g];
      Buffer<char> flags = block.halo().extended(Buffer<char>(own, own + k.field(g).size()));
      Outbox outgoing;
      const Rows& entries = block.entries();
      for (int at = 0, end = entries.entryCount(); at < end; ++at) {
        const int j = entries.columns(at);
        if (flags[j] == 0 || entries.values(at) == 0) continue;
        flags[j] = 0;
        const GlobalOrdinal id = block.halo().globalId(j);
        outgoing[block.columns().owner(id)].push_back({id, 0, 0});
      }
      for (const Entry& entry : deliver(k.comm(), outgoing)) own[entry.row - k.field(g).first()] = 0;
    }
  }
}

}  // namespace

std::uint64_t RowSummary::fingerprint() const {
  std::uint64_t print = 0;
  for (int i = 0; i < size(); ++i)
    print += scrambled(keys[i] + std::uint64_t{8} * i + (diagonal[i] > 0 ? 1 : 0) +
                       (diagonal[i] < 0 ? 2 : 0) + (isFixed(i) ? 4 : 0));
  return print;
}

RowSummary summariseRows(const BlockMatrix& k) {
  const std::size_t n = k.rows().size();
  RowSummary summary{NodeKeys(n), Values(n), Buffer<int>(n), Values(n), Buffer<char>(n)};
  for (int f = 0; f < k.fieldCount(); ++f) {
    for (int g = 0; g < k.fieldCount(); ++g) {
      if (k.block(f, g).is_null()) continue;
      const Rows& rows = k.block(f, g)->entries();
      forEachOnHost(rows.count(), [&](int i) { addRow(rows, i, f == g ? i : -1, k.offset(f) + i, summary); });
    }
  }
  bool finite = true;
  bool anyEmpty = false;
  for (std::size_t i = 0; i < n; ++i) {
    finite &= std::isfinite(summary.diagonal[i] + summary.linkWeights[i]);
    summary.unused[i] = summary.links[i] == 0 && summary.diagonal[i] == 0 ? 1 : 0;
    anyEmpty |= summary.unused[i] != 0;
  }
  if (!onEveryRank(k.comm(), finite)) throw Error("the matrix holds NaN or inf");
  if (onAnyRank(k.comm(), anyEmpty)) keepEmptyColumns(k, summary.unused);
  return summary;
}

NodeKeys patternKeys(const Matrix& a) {
  NodeKeys keys(a.rows().size());
  forEachOnHost(a.rows().size(), [&](int i) { keys[i] = patternHash(a.entries(), i); });
  return keys;
}

}  // namespace Pommel
