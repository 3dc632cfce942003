#include "pommel/sparse/twins.hpp"

#include <array>
#include <cmath>

#include "pommel/sparse/graph.hpp"

namespace Pommel {
namespace {

using Hash = std::uint64_t;

Hash bitsOf(double value) {
  Hash bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

/// Of the leading 26 bits of the mantissa, so that a different order of summation seldom changes it.
Hash hashOf(double value) { return scrambled((bitsOf(value) + (Hash{1} << 25)) >> 26); }

/// Whether most rows have the columns of the row before, moved on by one. The components of a grid that is
/// numbered so lie at fixed strides, if they are twins at all: those of a staggered grid are only mirror
/// images.
bool isNumberedAsGrid(const Matrix& a) {
  const Rows& rows = a.entries();
  Count balance = 0;
  for (int i = 1; i < rows.count(); i += 1 + rows.count() / 211) {
    const int* own = rows.columns.data() + rows.starts(i);
    const int* before = rows.columns.data() + rows.starts(i - 1);
    if (rows.length(i) < 2) continue;
    balance += std::equal(before, before + rows.length(i - 1), own, own + rows.length(i),
                          [](int j, int next) { return next == j + 1; })
                   ? 1
                   : -1;
  }
  return countAll(a.comm(), balance) > 0;
}

/// The numbers of components for which each value occurs on the diagonal a multiple of that many times.
std::vector<int> possibleCounts(const Matrix& a) {
  std::array<int, 64> buckets{};
  for (const double value : a.diagonal()) ++buckets[hashOf(value) >> 58];
  std::vector<int> counts;
  for (const int count : {3, 2}) {
    if (onEveryRank(a.comm(),
                    std::all_of(buckets.begin(), buckets.end(), [&](int size) { return size % count == 0; })))
      counts.push_back(count);
  }
  return counts;
}

/// Twins that agree to the last bit are told even from the like rows of equal cells, which differ by the
/// rounding of their coordinates.
Buffer<Hash> rowKeys(const Matrix& a, bool exact) {
  Buffer<Hash> keys(a.rows().size());
  for (int i = 0; i < a.rows().size(); ++i) {
    double squares = 0;
    Hash bits = 0;
    a.entries().visit(i, [&](int, double value) {
      squares += value * value;
      bits += scrambled(bitsOf(value));
    });
    keys[i] = exact ? bits : scrambled(hashOf(squares) + a.entries().length(i)) + hashOf(a.diagonal()[i]);
  }
  return keys;
}

/// On equal cells many rows hold the same values. Those with a key of their own pass it on to their
/// neighbours, wave after wave, which tells the rows apart by where they lie.
void separateEqualRows(const Rows& rows, Buffer<Hash>& keys, int count) {
  const int n = rows.count();
  enum State : char { Open, Touched, Distinct };
  Buffer<State> state(n, Open);
  Buffer<std::pair<Hash, int>> touched;
  for (int i = 0; i < n; ++i) touched.emplace_back(keys[i], i);
  for (Buffer<int> wave; !touched.empty(); wave.clear()) {
    for (auto& [key, i] : touched) key = keys[i];
    std::sort(touched.begin(), touched.end());
    for (std::size_t first = 0, end = 0; first < touched.size(); first = end) {
      while (end < touched.size() && touched[end].first == touched[first].first) ++end;
      const bool distinct = end - first == static_cast<std::size_t>(count);
      for (std::size_t k = first; k < end; ++k) {
        state[touched[k].second] = distinct ? Distinct : Open;
        if (distinct) wave.push_back(touched[k].second);
      }
    }
    touched.clear();
    for (const int i : wave) {
      rows.visit(i, [&](int j, double) {
        if (j >= n || state[j] == Distinct) return;
        keys[j] += scrambled(keys[i]);
        if (std::exchange(state[j], Touched) == Open) touched.emplace_back(0, j);
      });
    }
  }
}

/// A row's component, and the family of equal connected parts that it belongs to.
struct Membership {
  Buffer<int> component;
  Buffer<int> family;
};

/// Equal parts take the components in turn, in the order of their ids, on which the ranks agree.
Membership sortParts(const Buffer<GlobalOrdinal>& parts, const Layout& layout, const Buffer<Hash>& keys,
                     int count) {
  GlobalIds remote;
  std::copy_if(parts.begin(), parts.end(), std::back_inserter(remote),
               [&](GlobalOrdinal id) { return !layout.owns(id); });
  const GhostList numbering(layout, std::move(remote));
  Buffer<Hash> signature(numbering.extendedSize());
  for (std::size_t i = 0; i < parts.size(); ++i) signature[numbering.index(parts[i])] += keys[i] | 1;
  // Another rank's ids are lower than this one's, since a part is named after its lowest.
  Buffer<std::pair<Hash, int>> sorted;
  const int ghosts = numbering.extendedSize() - layout.size();
  for (int place = 0; place < numbering.extendedSize(); ++place) {
    const Hash own = signature[place < ghosts ? layout.size() + place : place - ghosts];
    if (own != 0) sorted.emplace_back(own, place);
  }
  std::sort(sorted.begin(), sorted.end());
  Buffer<int> rank(numbering.extendedSize());
  for (std::size_t k = 0; k < sorted.size(); ++k) {
    const int place = sorted[k].second;
    rank[place < ghosts ? layout.size() + place : place - ghosts] = static_cast<int>(k);
  }
  Membership result{Buffer<int>(parts.size()), Buffer<int>(parts.size())};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const int k = rank[numbering.index(parts[i])];
    result.component[i] = k % count;
    result.family[i] = k / count;
  }
  return result;
}

/// The rows of each node, one for each component; empty if some row has no twin. Nodes without links come
/// last.
Buffer<int> pairRows(const Matrix& a, const Buffer<Hash>& keys, const Membership& members, int count) {
  const int n = a.rows().size();
  Buffer<int> first;
  for (int i = 0; i < n; ++i) {
    if (members.component[i] == 0) first.push_back(i);
  }
  const auto nodes = static_cast<int>(first.size());
  if (nodes * count != n) return {};
  // An open hash table of chains, which list the nodes with one key in the order of their rows.
  std::size_t size = 16;
  while (size < std::size_t{2} * nodes) size *= 2;
  Buffer<int> table(size, -1);
  Buffer<int> chain(nodes, -1);
  const auto slotOf = [&](int i) {
    std::size_t slot = scrambled(keys[i] + members.family[i]) & (size - 1);
    while (table[slot] >= 0 &&
           (keys[first[table[slot]]] != keys[i] || members.family[first[table[slot]]] != members.family[i]))
      slot = (slot + 1) & (size - 1);
    return slot;
  };
  for (int node = nodes - 1; node >= 0; --node) chain[node] = std::exchange(table[slotOf(first[node])], node);
  Buffer<int> rows(n, -1);
  Buffer<int> waiting(n);
  for (int node = 0; node < nodes; ++node) std::fill_n(&waiting[std::size_t{1} * node * count], count, node);
  for (int i = 0; i < n; ++i) {
    const int head = table[slotOf(i)];
    if (head < 0) return {};
    int& node = waiting[head * count + members.component[i]];
    if (node < 0) return {};
    rows[node * count + members.component[i]] = i;
    node = chain[node];
  }

  Buffer<int> nodeOf(n);
  for (int node = 0; node < nodes; ++node) nodeOf[first[node]] = node;
  Buffer<int> places;
  places.reserve(n);
  for (const int i : localOrder(a.entries(), std::move(first))) {
    for (int c = 0; c < count; ++c) places.push_back(rows[nodeOf[i] * count + c]);
  }
  return places;
}

}  // namespace

Repetition findTwinRows(const Matrix& a) {
  if (isNumberedAsGrid(a)) return {};
  const std::vector<int> counts = possibleCounts(a);
  if (counts.empty() || a.rows().globalSize() == 0) return {};
  const Buffer<GlobalOrdinal> parts = connectedParts(a);
  for (const bool quick : {true, false}) {
    for (const int count : counts) {
      Buffer<Hash> keys = rowKeys(a, quick);
      if (!quick) separateEqualRows(a.entries(), keys, count);
      const Membership members = sortParts(parts, a.rows(), keys, count);
      const Buffer<int> places = pairRows(a, keys, members, count);
      if (!onEveryRank(a.comm(), places.size() == keys.size())) continue;
      if (Repetition found = repetitionAt(a, places, count); !found.scalar.is_null()) return found;
    }
  }
  return {};
}

}  // namespace Pommel
