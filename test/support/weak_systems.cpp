#include "support/weak_systems.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace Pommel::Test {
namespace {

/// The resistance of each cell: 0 for a solid one, which has no unknowns.
class Landscape {
 public:
  Landscape(WeakSystem::Link link, int n, double contrast, Random& random) : n_(n), cells_(n, n, 1) {
    const auto pick = [&](int least, int most) {
      return least + static_cast<int>(random() % (most - least + 1));
    };
    const int thickness = pick(1, 3);
    if (link == WeakSystem::Link::Pocket) {
      for (int count = pick(1, 3); count > 0; --count) {
        const int size = pick(2 * thickness + 2, n / 2 + 2);
        const int i = pick(1, n - size - 1);
        const int j = pick(1, n - size - 1);
        paint(i, j, size, size, count == 3 ? 0 : std::pow(contrast, 1.0 / count));
        paint(i + thickness, j + thickness, size - 2 * thickness, size - 2 * thickness, 1);
      }
    } else if (link == WeakSystem::Link::Seal) {
      paint(pick(3, n / 2), 0, thickness, n, contrast);
      if (pick(0, 1) == 0) paint(0, pick(3, n - 6), n, thickness, std::sqrt(contrast));
    } else if (link == WeakSystem::Link::Neck) {
      const int length = pick(1, n / 3);
      paint(n / 3, 0, length, n, 0);
      paint(n / 3, pick(0, n - 2), length, pick(1, 2), pick(0, 1) == 0 ? 1 : contrast);
    } else {
      for (int count = n * n / 10; count > 0; --count) paint(pick(0, n - 2), pick(0, n - 2), 2, 2, 0);
    }
  }

  double operator()(int i, int j) const {
    return std::min(i, j) < 0 || std::max(i, j) >= n_ ? 0 : cells_(i, j);
  }

 private:
  void paint(int i, int j, int width, int height, double value) {
    cells_.place(i, j, Dense(width, height, value));
  }

  int n_;
  Dense cells_;
};

/// Gaussian elimination with partial pivoting, for a matrix that is banded in the order `position`.
Dense solveBanded(const Sparse& a, const Dense& b, const std::vector<int>& position) {
  const int n = a.size();
  int band = 0;
  for (int i = 0; i < n; ++i) {
    for (const auto& entry : a.rows[i]) band = std::max(band, std::abs(position[i] - position[entry.first]));
  }
  std::vector<std::vector<long double>> rows(n, std::vector<long double>(3 * band + 1));
  const auto at = [&](int i, int j) -> long double& { return rows[i][j - i + band]; };
  std::vector<long double> y(n);
  for (int i = 0; i < n; ++i) {
    for (const auto& [j, value] : a.rows[i]) at(position[i], position[j]) = value;
    y[position[i]] = b(i);
  }
  for (int c = 0; c < n; ++c) {
    const int below = std::min(n, c + band + 1);
    int right = std::min(n, c + 2 * band + 1);
    int best = c;
    for (int i = c; i < below; ++i) best = std::abs(at(i, c)) > std::abs(at(best, c)) ? i : best;
    for (int j = c; j < right; ++j) std::swap(at(c, j), at(best, j));
    std::swap(y[c], y[best]);
    while (right > c && at(c, right - 1) == 0) --right;
    for (int i = c + 1; i < below; ++i) {
      const long double factor = at(i, c) / at(c, c);
      for (int j = c; j < right && factor != 0; ++j) at(i, j) -= factor * at(c, j);
      y[i] -= factor * y[c];
    }
  }
  for (int i = n - 1; i >= 0; --i) {
    for (int j = i + 1; j < std::min(n, i + 2 * band + 1); ++j) y[i] -= at(i, j) * y[j];
    y[i] /= at(i, i);
  }
  Dense x(n, 1);
  for (int i = 0; i < n; ++i) x(i) = static_cast<double>(y[position[i]]);
  return x;
}

}  // namespace

std::vector<std::vector<int>> findClosedParts(const Sparse& k, int leading) {
  std::vector<std::vector<int>> parts;
  std::vector<bool> seen(k.size());
  for (int first = leading; first < k.size(); ++first) {
    if (seen[first]) continue;
    std::vector<int> part{first};
    seen[first] = true;
    bool closed = true;
    for (std::size_t next = 0; next < part.size(); ++next) {
      for (const auto& face : k.rows[part[next]]) {
        const std::map<int, double>& row = k.rows[face.first];
        closed &= std::distance(row.lower_bound(leading), row.end()) == 2;
        for (auto cell = row.lower_bound(leading); cell != row.end(); ++cell) {
          if (!seen[cell->first]) part.push_back(cell->first);
          seen[cell->first] = true;
        }
      }
    }
    if (closed) parts.push_back(part);
  }
  return parts;
}

WeakSystem::WeakSystem(Link link, int cells, double contrast, Random& random) {
  const Landscape land(link, cells, contrast, random);
  const bool viscous = random() % 3 != 0;
  const bool open = random() % 3 != 0;
  // A place is (row, column, kind): the cell's right face, its upper face, or its pressure.
  using Place = std::array<int, 3>;
  const auto hasFace = [&](int j, int i, int kind) {
    return land(i, j) > 0 && (land(i + 1 - kind, j + kind) > 0 || (open && kind == 0 && i == cells - 1));
  };
  std::map<Place, int> numbers;
  for (const int kind : {0, 1, 2}) {
    leading = static_cast<int>(numbers.size());
    for (int cell = 0; cell < cells * cells; ++cell) {
      const int j = cell / cells;
      const int i = cell % cells;
      if (kind < 2 ? hasFace(j, i, kind)
                   : hasFace(j, i, 0) || hasFace(j, i, 1) || hasFace(j, i - 1, 0) || hasFace(j - 1, i, 1))
        numbers.emplace(Place{j, i, kind}, numbers.size());
    }
  }
  const int size = static_cast<int>(numbers.size());
  k = Sparse(size, size);
  b = Dense(size, 1);
  const Dense wave = (6.0 / cells) * randomDense(2, 2, random);
  std::vector<int> position(size);
  int next = 0;
  for (const auto& [place, row] : numbers) {
    position[row] = next++;
    const auto [j, i, kind] = place;
    if (kind == 2) continue;
    const double drag = std::max(land(i, j), land(i + 1 - kind, j + kind));
    k.rows[row][row] = viscous ? drag + 3 : drag * uniform(random, 1, 2);
    for (const Place& other : {Place{j, i - 1, kind}, {j, i + 1, kind}, {j - 1, i, kind}, {j + 1, i, kind}}) {
      if (viscous && numbers.count(other) > 0) k.rows[row][numbers.at(other)] = -1;
    }
    for (const int side : {0, 1}) {
      const auto cell = numbers.find({j + side * kind, i + side * (1 - kind), 2});
      if (cell != numbers.end()) k.rows[row][cell->second] = k.rows[cell->second][row] = 2 * side - 1;
    }
    b(row) = std::cos(wave(kind, 0) * i + wave(kind, 1) * j) + (kind == 0 ? 1.0 * j / cells : 0);
  }
  closedParts = findClosedParts(k, leading);
  Sparse held = k;
  for (const std::vector<int>& part : closedParts) held.rows[part[0]] = {{part[0], 1.0}};
  x = solveBanded(held, b, position);
}

std::array<double, 2> WeakSystem::errorsOf(const Dense& computed) const {
  const auto levelled = [&](Dense v) {
    for (const std::vector<int>& part : closedParts) {
      const double sum =
          std::accumulate(part.begin(), part.end(), 0.0, [&](double s, int i) { return s + v(i); });
      for (const int i : part) v(i) -= sum / static_cast<double>(part.size());
    }
    return v.part(leading, 0, k.size() - leading, 1);
  };
  return {relativeError(computed.part(0, 0, leading, 1), x.part(0, 0, leading, 1)),
          relativeError(levelled(computed), levelled(x))};
}

}  // namespace Pommel::Test
