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

std::vector<int> canonicalOrder(const BlockMatrix& k) {
  std::vector<int> order = presentOrder(k);
  if (order.size() > 3) return order;
  do {
    if (!k.block(order[0], order[0]).is_null() && shapeIn(k, order) != Shape::General) break;
  } while (std::next_permutation(order.begin(), order.end()));
  return order;
}

int parentOf(const BlockMatrix& k, int field) {
  for (int earlier = 0; earlier < field; ++earlier) {
    if (k.coupled(earlier, field)) return earlier;
  }
  return -1;
}

}  // namespace Pommel
