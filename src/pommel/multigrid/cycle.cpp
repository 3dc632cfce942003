#include "pommel/multigrid/cycle.hpp"

#include "pommel/sparse/arithmetic.hpp"

namespace Pommel {

void LevelCycle::operator()(const ConstVector& b, const Vector& x) const {
  smoother->start(b, x);
  for (int sweep = 1; sweep < sweeps; ++sweep) smoother->sweep();
  if (corrections.empty() && smoother->keepsResidual()) return smoother->sweep();
  for (int repeat = 0; repeat < repeats && !corrections.empty(); ++repeat) {
    const Vector& residual = smoother->residual();
    for (const Correction& correct : corrections) correct(residual, x);
    for (int sweep = 0; sweep < sweeps; ++sweep) smoother->sweep();
  }
}

Transfer::Transfer(std::vector<MatrixPtr> perField) : prolongators(std::move(perField)) {
  for (const MatrixPtr& prolongator : prolongators) restrictors.push_back(transposed(prolongator));
}

Correction coarseCorrection(const Transfer& transfer, Action solve, int lanes, Blocks images) {
  std::vector<std::size_t> fine{0};
  std::vector<std::size_t> coarse{0};
  for (const MatrixPtr& prolongator : transfer.prolongators) {
    fine.push_back(fine.back() + std::size_t{1} * lanes * prolongator->rows().size());
    coarse.push_back(coarse.back() + std::size_t{1} * lanes * prolongator->columns().size());
  }
  const auto b = allocate<Vector>(coarse.back());
  const auto e = allocate<Vector>(coarse.back());
  return [=, solve = std::move(solve), images = std::move(images)](const Vector& r, const Vector& x) {
    const std::size_t count = transfer.prolongators.size();
    for (std::size_t f = 0; f < count; ++f)
      transfer.restrictors[f]->multiplyLanes(lanes, 1, r.data() + fine[f], 0, nullptr, b.data() + coarse[f]);
    solve(b, e);
    const auto add = [&](const Matrix& a, double factor, std::size_t from, double* to) {
      a.multiplyLanes(lanes, factor * transfer.weight, e.data() + coarse[from], 1, to, to);
    };
    for (std::size_t f = 0; f < count; ++f) {
      add(*transfer.prolongators[f], 1, f, x.data() + fine[f]);
      for (std::size_t g = 0; g < images.size(); ++g) {
        if (!images[f][g].is_null()) add(*images[f][g], -1, g, r.data() + fine[f]);
      }
    }
  };
}

Action applying(const OperatorPtr& a) {
  return [a](const ConstVector& x, const Vector& y) { a->act(x, y); };
}

}  // namespace Pommel
