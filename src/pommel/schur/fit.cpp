#include "pommel/schur/fit.hpp"

namespace Pommel {
namespace {

/// Minimises cᵀG·c − 2·bᵀc over c ≥ 0, one coordinate at a time.
std::vector<double> nonnegativeSolve(const std::vector<std::vector<double>>& gram,
                                     const std::vector<double>& b) {
  std::vector<double> c(b.size());
  for (int sweep = 0; sweep < 2000; ++sweep) {
    for (std::size_t k = 0; k < c.size(); ++k) {
      double rest = b[k];
      for (std::size_t l = 0; l < c.size(); ++l) rest -= gram[k][l] * c[l];
      c[k] = gram[k][k] > 0 ? std::max(c[k] + rest / gram[k][k], 0.0) : 0;
    }
  }
  return c;
}

}  // namespace

std::vector<double> fit(const Operator& schur, const Parts& terms, const std::vector<Vector>& tests,
                        const Values& diagonal) {
  const Layout& layout = schur.rows();
  const Vector d = copyToDevice(diagonal);
  const Vector image = makeVector(layout);
  std::vector<std::vector<double>> gram(terms.size(), std::vector<double>(terms.size()));
  std::vector<double> b(terms.size());
  for (const Vector& v : tests) {
    multiplyEntries(image, d, v);
    const double size = dot(layout.comm(), image, v);
    if (!(size > 0)) continue;
    schur.act(v, image);
    std::vector<Vector> guesses;
    for (const auto& term : terms) term.second->act(image, guesses.emplace_back(makeVector(layout)));
    for (std::size_t k = 0; k < terms.size(); ++k) {
      multiplyEntries(image, d, guesses[k]);
      b[k] += dot(layout.comm(), image, v) / size;
      for (std::size_t l = 0; l < terms.size(); ++l)
        gram[k][l] += dot(layout.comm(), image, guesses[l]) / size;
    }
  }
  std::vector<double> c = nonnegativeSolve(gram, b);
  if (std::none_of(c.begin(), c.end(), [](double value) { return value > 0; })) c[0] = 1;
  return c;
}

}  // namespace Pommel
