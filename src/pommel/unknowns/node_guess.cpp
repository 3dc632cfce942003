#include "pommel/unknowns/node_guess.hpp"

#include <array>
#include <map>
#include <tuple>

#include "pommel/sparse/graph.hpp"
#include "pommel/unknowns/node_labels.hpp"

namespace Pommel {
namespace {

/// Shells have six unknowns at a node, and chemistry may have more.
constexpr int widestNode = 32;
/// Of the sampled rows, this share must have twins. Among the unknowns of edge elements or fluxes, few do.
constexpr double leastTwinShare = 0.3;
/// A width must be the exact size of this share of the groups, so that 3 is not taken for nodes of 6.
constexpr double leastExactShare = 0.05;
/// The positive share of links whose signs are random is a half, and that of a vector's stays below this.
constexpr double randomSigns = 0.45;

/// Numbers keys from 0.
class KeyTable {
 public:
  explicit KeyTable(std::size_t most) {
    std::size_t size = 16;
    while (size < 2 * most) size *= 2;
    slots_.assign(size, -1);
  }
  /// −1 for a key that was not added.
  int find(std::uint64_t key) const { return slots_[slotOf(key)]; }
  int add(std::uint64_t key) {
    int& number = slots_[slotOf(key)];
    if (number >= 0) return number;
    keys_.push_back(key);
    return number = count() - 1;
  }
  int count() const { return static_cast<int>(keys_.size()); }

 private:
  std::size_t slotOf(std::uint64_t key) const {
    std::size_t slot = (key * 0x9E3779B97F4A7C15ULL) >> 32 & (slots_.size() - 1);
    while (slots_[slot] >= 0 && keys_[slots_[slot]] != key) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  Buffer<int> slots_;
  NodeKeys keys_;
};

/// The width of which most groups are a multiple, or 0. Nodes that lie in the same cells make one group.
int sampledWidth(const Comm& comm, const NodeKeys& keys, const Buffer<char>& members) {
  constexpr std::size_t samples = 251;
  // So much room keeps the search for nearly every other key to one look.
  KeyTable table(16 * samples);
  for (std::size_t i = 0; i < keys.size(); i += 1 + keys.size() / samples) {
    if (members[i] != 0) table.add(keys[i]);
  }
  std::vector<int> sizes(table.count());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (const int group = table.find(keys[i]); group >= 0) sizes[group] += members[i];
  }
  std::array<double, widestNode + 1> groups{};
  for (const int size : sizes) ++groups[size <= widestNode ? size : 0];
  const double total = sumAll(comm, table.count());
  sumAll(comm, groups.data(), groups.size());
  int best = 0;
  double most = leastTwinShare * total;
  for (int width = 2; width <= widestNode; ++width) {
    double multiples = 0;
    for (int size = width; size <= widestNode; size += width) multiples += groups[size];
    if (groups[width] <= leastExactShare * total || multiples <= most) continue;
    most = multiples;
    best = width;
  }
  return best;
}

/// The rows that share each key, in ascending order.
class Groups {
 public:
  /// A group that is short of `width` rows takes the rows without links that have its key, if those fill it.
  Groups(const Rows& rows, const NodeKeys& keys, const Buffer<char>& members, int width) {
    const int n = rows.count();
    KeyTable table(n);
    Buffer<int> groupOf(n, -1);
    for (int i = 0; i < n; ++i) {
      if (members[i] == 0) continue;
      groupOf[i] =
          i > 0 && groupOf[i - 1] >= 0 && keys[i] == keys[i - 1] ? groupOf[i - 1] : table.add(keys[i]);
    }
    Buffer<int> linked(table.count());
    Buffer<int> all(table.count());
    for (int i = 0; i < n; ++i) {
      if (rows.length(i) < 2) groupOf[i] = table.find(keys[i]);
      if (groupOf[i] < 0) continue;
      linked[groupOf[i]] += members[i];
      ++all[groupOf[i]];
    }
    starts_.assign(1, 0);
    for (int g = 0; g < table.count(); ++g)
      starts_.push_back(starts_.back() + (all[g] == width ? width : linked[g]));
    rows_.resize(starts_.back());
    Buffer<int> next = starts_;
    for (int i = 0; i < n; ++i) {
      if (groupOf[i] >= 0 && (members[i] != 0 || all[groupOf[i]] == width)) rows_[next[groupOf[i]]++] = i;
    }
  }

  /// Calls `visit(rows, count)`, which may reorder them.
  template <class Visitor>
  void forEach(const Visitor& visit) {
    for (std::size_t g = 0; g + 1 < starts_.size(); ++g)
      visit(&rows_[starts_[g]], starts_[g + 1] - starts_[g]);
  }

 private:
  Buffer<int> starts_;
  Buffer<int> rows_;
};

class Guesser {
 public:
  Guesser(const Matrix& a, const NodeKeys& keys, const Buffer<char>& members, int width)
      : a_(a), members_(members), width_(width), groups_(a.entries(), keys, members, width) {}

  std::optional<NodeGuess> run() {
    takeInOrder(true);
    const bool ordered = separatesComponents(a_, guess_.components);
    if (ordered && !hasSingleRows()) return finished();
    // Edge elements have links of random signs, and no constant is near their null space.
    if (!ordered && a_.sample().positiveShare > randomSigns && !a_.sample().isDifferential()) return {};
    if (!couplesComponents()) {
      takeByParts();
    } else if (width_ <= 3) {
      if (!ordered) takeInOrder(false);
      label(ordered);
    }
    if (!separatesComponents(a_, guess_.components)) return {};
    return finished();
  }

 private:
  void clear() { guess_ = {width_, Buffer<int>(members_.size(), -1), Buffer<int>(members_.size(), -1)}; }
  void makeNode(const int* rows, std::ptrdiff_t step) {
    for (int c = 0; c < width_; ++c) {
      guess_.leaders[rows[c * step]] = rows[0];
      guess_.components[rows[c * step]] = c;
    }
  }

  /// Nearly every code numbers the components alike at all nodes. A row that fits no node stands alone, and
  /// has no component yet.
  void takeInOrder(bool partGroups) {
    clear();
    int consecutive = 0;
    groups_.forEach([&](const int* rows, int count) {
      if (count == width_) consecutive += rows[count - 1] - rows[0] == count - 1 ? 1 : -1;
    });
    groups_.forEach([&](const int* rows, int count) {
      const bool whole = count == width_ || (partGroups && consecutive > 0 && count % width_ == 0);
      for (int k = 0; k < count; k += whole ? width_ : 1)
        whole ? makeNode(rows + k, 1) : void(guess_.leaders[rows[k]] = rows[k]);
    });
  }

  bool hasSingleRows() const {
    bool any = false;
    for (std::size_t i = 0; i < members_.size(); ++i) any |= members_[i] != 0 && guess_.components[i] < 0;
    return onAnyRank(a_.comm(), any);
  }

  /// Whether sampled rows have entries at two rows of one node.
  bool couplesComponents() const {
    const int n = a_.rows().size();
    double balance = 0;
    std::vector<int> nodes;
    for (int i = 0; i < n; i += 1 + n / 101) {
      if (members_[i] == 0) continue;
      nodes.clear();
      a_.entries().visit(i, [&](int j, double) {
        if (j < n && guess_.leaders[j] >= 0) nodes.push_back(guess_.leaders[j]);
      });
      std::sort(nodes.begin(), nodes.end());
      // Slip conditions may couple them along a wall.
      balance += std::adjacent_find(nodes.begin(), nodes.end()) != nodes.end() ? 3 : -1;
    }
    return sumAll(a_.comm(), balance) > 0;
  }

  /// Uncoupled components are connected parts of their own, and take their numbers from the order of those.
  void takeByParts() {
    clear();
    const Buffer<GlobalOrdinal> part = connectedParts(a_);
    const Values& diagonal = a_.diagonal();
    std::map<GlobalOrdinal, int> componentOf;
    groups_.forEach([&](int* rows, int count) {
      const auto isMember = [&](int i) { return members_[i] != 0; };
      if (count % width_ != 0 || !std::all_of(rows, rows + count, isMember)) return;
      std::sort(rows, rows + count, [&](int i, int j) {
        return std::tie(part[i], diagonal[i], i) < std::tie(part[j], diagonal[j], j);
      });
      const int nodes = count / width_;
      for (int k = 0; k < nodes; ++k) makeNode(rows + k, nodes);
      for (std::ptrdiff_t c = 0; c < width_; ++c) componentOf.emplace(part[rows[c * nodes]], c);
    });
    for (int i = 0; i < a_.rows().size(); ++i) {
      if (members_[i] == 0 || guess_.leaders[i] >= 0) continue;
      guess_.leaders[i] = i;
      guess_.components[i] = componentOf[part[i]];
    }
  }

  void label(bool trusted) {
    const int n = a_.rows().size();
    for (int& component : guess_.components) component = std::max(component, 0);
    Nodes nodes = numberedNodes(a_, width_, guess_.leaders, guess_.components, false);
    labelComponents(a_, nodes, trusted);
    joinSingleRows(a_, nodes, guess_.leaders);
    for (int i = 0; i < n; ++i) guess_.components[i] = nodes.slots[i] < 0 ? -1 : nodes.slots[i] & 3;
  }

  /// Without the rows that only filled a group.
  NodeGuess finished() {
    Buffer<int> first(members_.size(), -1);
    for (int i = 0; i < a_.rows().size(); ++i) {
      int& leader = guess_.leaders[i];
      if (members_[i] != 0 && first[leader] < 0) first[leader] = i;
      leader = members_[i] != 0 ? first[leader] : -1;
      guess_.components[i] = members_[i] != 0 ? std::max(guess_.components[i], 0) : -1;
    }
    return std::move(guess_);
  }

  const Matrix& a_;
  const Buffer<char>& members_;
  int width_;
  Groups groups_;
  NodeGuess guess_{};
};

}  // namespace

std::optional<NodeGuess> nodesByKeys(const Matrix& a, const NodeKeys& keys, const Buffer<char>& members) {
  const int width = sampledWidth(a.comm(), keys, members);
  return width == 0 ? std::nullopt : Guesser(a, keys, members, width).run();
}

}  // namespace Pommel
