#include "pommel/structure/fields.hpp"

#include <cmath>
#include <numeric>

#include "pommel/interop/tpetra.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

constexpr int mostFields = 64;

GlobalIds positiveIntegers(const Settings& settings, const std::string& key) {
  std::string list = settings.word(key);
  std::replace_if(
      list.begin(), list.end(), [](char c) { return c == ',' || c == '{' || c == '}'; }, ' ');
  std::istringstream in(list);
  GlobalIds numbers;
  for (GlobalOrdinal number = 0; in >> number;) numbers.push_back(number);
  Count room = std::numeric_limits<GlobalOrdinal>::max();
  const auto bad = [&](GlobalOrdinal number) { return number <= 0 || (room -= number) < 0; };
  if (!in.eof() || numbers.empty() || numbers.size() > mostFields ||
      std::any_of(numbers.begin(), numbers.end(), bad)) {
    throw Error(text("\"", key, "\" must list up to ", mostFields, " positive integers, not \"",
                     settings.word(key), "\""));
  }
  return numbers;
}

GlobalOrdinal extremeId(const Comm& comm, const GlobalIds& ids, bool highest) {
  using Limits = std::numeric_limits<long long>;
  long long id = highest ? Limits::min() : Limits::max();
  for (const long long own : ids) id = highest ? std::max(id, own) : std::min(id, own);
  MPI_Allreduce(MPI_IN_PLACE, &id, 1, MPI_LONG_LONG, highest ? MPI_MAX : MPI_MIN, rawComm(comm));
  return id;
}

/// The field of each position, given where the fields end.
template <class Position>
Buffer<int> labelled(const GlobalIds& ids, const GlobalIds& ends, const Position& position) {
  Buffer<int> labels(ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    labels[i] = static_cast<int>(std::upper_bound(ends.begin(), ends.end(), position(ids[i])) - ends.begin());
  }
  return labels;
}

Fields bySizes(const Layout& layout, const GlobalIds& ids, GlobalIds ends) {
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  if (ends.back() != layout.globalSize()) {
    throw Error(text("the block sizes add up to ", ends.back(), ", but the matrix has ", layout.globalSize(),
                     " rows"));
  }
  const GlobalOrdinal lowest = extremeId(layout.comm(), ids, false);
  const GlobalOrdinal highest = extremeId(layout.comm(), ids, true);
  for (GlobalOrdinal& end : ends) {
    // Ids may have gaps: bisect for the least id with `end` ids below it.
    GlobalOrdinal low = lowest + end;
    GlobalOrdinal high = highest + 1 - (layout.globalSize() - end);
    while (low < high) {
      const GlobalOrdinal middle = low + (high - low) / 2;
      const auto below = std::count_if(ids.begin(), ids.end(), [&](GlobalOrdinal id) { return id < middle; });
      countAll(layout.comm(), below) >= end ? high = middle : low = middle + 1;
    }
    end = low;
  }
  return {labelled(ids, ends, [](GlobalOrdinal id) { return id; }), static_cast<int>(ends.size()),
          "from the given sizes"};
}

Fields byStride(const Layout& layout, const GlobalIds& ids, GlobalIds ends) {
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  if (layout.globalSize() % ends.back() != 0) {
    throw Error(
        text("the stride ", ends.back(), " does not divide the matrix's ", layout.globalSize(), " rows"));
  }
  const GlobalOrdinal lowest = extremeId(layout.comm(), ids, false);
  return compacted(layout.comm(),
                   labelled(ids, ends, [&](GlobalOrdinal id) { return (id - lowest) % ends.back(); }),
                   mostFields, "from the given stride");
}

Fields byLabels(const Comm& comm, const Values& values) {
  std::string problem;
  for (const double value : values) {
    if (value >= 0 && value < mostFields && value == std::round(value)) continue;
    problem = text("\"Field Labels\" must be integers from 0 to ", mostFields - 1, ", not ", value);
  }
  throwIfAny(comm, problem);
  return compacted(comm, Buffer<int>(values.begin(), values.end()), mostFields, "from the given labels");
}

/// Each field's unknowns at a node; none if no key gives them.
GlobalIds strideOf(const Settings& settings) {
  if (settings.has("Stride")) {
    const GlobalIds parts = positiveIntegers(settings, "Stride");
    return parts.size() == 1 && parts[0] > 1 ? GlobalIds{parts[0] - 1, 1} : parts;
  }
  if (!settings.has(stridedBlockingKey)) return {};
  // Teko's default of "1" asks for no blocking.
  const GlobalIds parts = positiveIntegers(settings, stridedBlockingKey);
  return parts == GlobalIds{1} ? GlobalIds() : parts;
}

}  // namespace

const Keys& fieldKeys() {
  static const Keys keys{
      Key::words("Block Sizes",
                 "For a flat matrix: the size of each field in order of global id, as \"N1,N2\"."),
      Key::words("Stride",
                 "For a flat matrix interleaved by node: each field's unknowns at a node, as \"2,1\". "
                 "One number s means s-1,1."),
      Key::words(stridedBlockingKey,
                 "The same in Teko's form, as \"2 1\" or \"1 1 1\". One number gives the width of the nodes, "
                 "and leaves the fields to be found.")};
  return keys;
}

Fields compacted(const Comm& comm, Buffer<int> labels, int limit, std::string origin) {
  const int count = compactLabels(comm, labels, limit);
  return {std::move(labels), count, std::move(origin)};
}

Fields fieldsOf(const MatrixPtr& k, const RowSummary& summary, const ThyraSpace& space,
                const Settings& settings, const Requests& requests) {
  const std::vector<Vector> labels = requests.vectors("Field Labels", k->rows());
  const bool sized = settings.has("Block Sizes");
  const GlobalIds stride = strideOf(settings);
  // Teko's key yields to all others, and is ignored where it does not fit, as Teko ignores it for Tpetra.
  const bool tekoFits =
      stride.size() > 1 && !sized && labels.empty() && !mapOf(space).is_null() &&
      k->rows().globalSize() % std::accumulate(stride.begin(), stride.end(), GlobalOrdinal{0}) == 0;
  const bool strided = settings.has("Stride") || tekoFits;
  if ((sized && strided) || ((sized || strided) && !labels.empty())) {
    throw Error("give only one of block sizes, a stride and field labels");
  }
  if (!sized && !strided && labels.empty()) return detectFields(k, summary, space);
  Fields fields = sized ? bySizes(k->rows(), globalIdsOf(space), positiveIntegers(settings, "Block Sizes"))
                  : strided ? byStride(k->rows(), globalIdsOf(space), stride)
                            : byLabels(k->comm(), copyToHost(labels.front()));
  fields.mayBeComponents = true;
  return fields;
}

std::optional<NodeKeys> stridedNodes(const Comm& comm, const ThyraSpace& space, const Settings& settings) {
  const GlobalIds stride = strideOf(settings);
  if (stride.empty() || mapOf(space).is_null()) return {};
  const GlobalOrdinal width = std::accumulate(stride.begin(), stride.end(), GlobalOrdinal{0});
  const GlobalIds ids = globalIdsOf(space);
  const GlobalOrdinal lowest = extremeId(comm, ids, false);
  NodeKeys keys;
  for (const GlobalOrdinal id : ids) keys.push_back((id - lowest) / width);
  return keys;
}

std::vector<int> firstComponents(const BlockMatrix& k) {
  // The components of a vector have one operator, but for the directions of its derivatives.
  constexpr double sizeLatitude = 10;
  constexpr double entryLatitude = 1.5;
  // Σⱼ kᵢⱼ·kⱼᵢ/(kᵢᵢ·kⱼⱼ) is near −1 across a stabilised constraint, and Newton's term stays well above this.
  constexpr double opposed = -0.03;
  const auto differ = [](double x, double y, double factor) {
    return !(x * y > 0 && x / y < factor && y / x < factor);
  };
  const auto total = [&](const Values& values) {
    return sumAll(k.comm(), std::accumulate(values.begin(), values.end(), 0.0));
  };
  const auto areComponents = [&](int f, int g) {
    const MatrixPtr& first = k.block(f, f);
    const MatrixPtr& second = k.block(g, g);
    if (!(k.field(f) == k.field(g)) || first.is_null() || second.is_null()) return false;
    if (differ(total(first->diagonal()), total(second->diagonal()), sizeLatitude) ||
        differ(static_cast<double>(first->globalEntryCount()),
               static_cast<double>(second->globalEntryCount()), entryLatitude))
      return false;
    if (k.block(f, g).is_null() || k.block(g, f).is_null()) return true;
    const Values inverse = reciprocals(first->diagonal());
    Values through = diagonalOfProduct(k.block(f, g), reciprocals(second->diagonal()), k.block(g, f));
    std::transform(through.begin(), through.end(), inverse.begin(), through.begin(), std::multiplies<>());
    return total(through) > opposed * static_cast<double>(k.field(f).globalSize());
  };
  std::vector<int> first(k.fieldCount());
  for (int f = 1; f < k.fieldCount(); ++f) first[f] = areComponents(first[f - 1], f) ? first[f - 1] : f;
  return first;
}

}  // namespace Pommel
