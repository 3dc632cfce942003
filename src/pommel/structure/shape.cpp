#include "pommel/structure/shape.hpp"

#include <numeric>

namespace Pommel {
namespace {

Shape shapeIn(const BlockMatrix& k, const std::vector<int>& order) {
  if (order.size() <= 2) return order.size() == 1 ? Shape::Single : Shape::Pair;
  if (order.size() == 3 && !k.coupled(order[1], order[2])) return Shape::Arrow;
  if (order.size() == 3 && !k.coupled(order[0], order[2])) return Shape::Chain;
  return Shape::General;
}

std::vector<int> presentOrder(const BlockMatrix& k) {
  std::vector<int> order(k.fieldCount());
  std::iota(order.begin(), order.end(), 0);
  return order;
}

}  // namespace

std::string nameOf(Shape shape) {
  static const std::vector<std::string> names{"single block", "pair", "arrow", "chain", "general"};
  return names[static_cast<int>(shape)];
}

Shape shapeOf(const BlockMatrix& k) { return shapeIn(k, presentOrder(k)); }

std::vector<int> canonicalOrder(const BlockMatrix& k, bool heaviestFirst) {
  std::vector<int> order = presentOrder(k);
  if (order.size() > 3) return order;
  const auto entries = [&](int f) { return k.block(f, f).is_null() ? 0 : k.block(f, f)->globalEntryCount(); };
  // A vector of two components has at least twice the entries of a scalar on its mesh.
  constexpr double fairShare = 0.7;
  double least = 0;
  for (int f = 0; f < k.fieldCount() && heaviestFirst; ++f)
    least = std::max(least, fairShare * static_cast<double>(entries(f)));
  do {
    if (static_cast<double>(entries(order[0])) > least && shapeIn(k, order) != Shape::General) break;
  } while (std::next_permutation(order.begin(), order.end()));
  return order;
}

int parentOf(const BlockMatrix& k, int field) {
  for (int earlier = 0; earlier < field; ++earlier) {
    if (k.coupled(earlier, field)) return earlier;
  }
  return -1;
}

std::vector<double> alternatingSigns(const BlockMatrix& k) {
  std::vector<double> signs(k.fieldCount(), 1);
  for (int f = 1; f < k.fieldCount(); ++f) {
    if (const int parent = parentOf(k, f); parent >= 0) signs[f] = -signs[parent];
  }
  return signs;
}

}  // namespace Pommel
