#include "pommel/multigrid/mode_transfers.hpp"

#include <cmath>

#include "pommel/multigrid/agglomeration.hpp"
#include "pommel/sparse/arithmetic.hpp"
#include "pommel/sparse/product.hpp"

namespace Pommel {
namespace {

/// An aggregate costs several unknowns, so it must be larger than a scalar one.
constexpr double thresholdShare = 0.3;
/// A mode with less than this share of its square outside the span of the earlier ones adds only rounding.
constexpr double dependentShare = 1e-12;
/// Aggregates that are thicker than a beam or a plate make it too stiff, so coarsening ends early.
constexpr int coarsestMultiple = 4;

/// The modes near one aggregate as Q·R, with orthonormal Q. A mode that adds nothing has a row of zeros in R.
class LocalBasis {
 public:
  /// `gram(m, n)` is the inner product of two modes, for m ≤ n.
  template <class Gram>
  LocalBasis(int count, const Gram& gram) : count_(count), r_(std::size_t{1} * count * count) {
    for (int m = 0; m < count; ++m) {
      const auto rest = [&](int n) {
        double value = gram(m, n);
        for (int l = 0; l < m; ++l) value -= r(l, m) * r(l, n);
        return value;
      };
      const double pivot = rest(m);
      if (!(pivot > dependentShare * gram(m, m))) continue;
      for (int n = m; n < count; ++n) r_[m * count + n] = rest(n) / std::sqrt(pivot);
    }
  }

  double r(int m, int n) const { return r_[m * count_ + n]; }
  bool keeps(int m) const { return r(m, m) > 0; }
  /// Turns the values of the modes at one unknown into those of Q.
  void orthonormalise(std::vector<double>& values) const {
    for (int m = 0; m < count_; ++m) {
      for (int l = 0; l < m; ++l) values[m] -= values[l] * r(l, m);
      values[m] = keeps(m) ? values[m] / r(m, m) : 0;
    }
  }

 private:
  int count_;
  std::vector<double> r_;
};

/// One grid's unknowns.
struct Grid {
  MatrixPtr incidence;
  std::vector<Values> modes;
  /// The weight of each unknown in inner products.
  Values mass;
};

/// For each extended column of `weights`, which are unknowns by aggregates.
std::vector<LocalBasis> localBases(const Grid& grid, const Matrix& weights) {
  const int count = static_cast<int>(grid.modes.size());
  const MatrixPtr sums = transposed(
      transformed(weights, [&](int i, int, double weight) { return weight * weight * grid.mass[i]; }));
  std::vector<Values> gram(std::size_t{1} * count * count);
  const Vector result = makeVector(weights.columns());
  Values products(weights.rows().size());
  for (int m = 0; m < count; ++m) {
    for (int n = m; n < count; ++n) {
      std::transform(grid.modes[m].begin(), grid.modes[m].end(), grid.modes[n].begin(), products.begin(),
                     std::multiplies<>());
      sums->act(copyToDevice(products), result);
      gram[m * count + n] = weights.halo().extended(copyToHost(result));
    }
  }
  std::vector<LocalBasis> bases;
  bases.reserve(weights.halo().extendedSize());
  for (int a = 0; a < weights.halo().extendedSize(); ++a)
    bases.emplace_back(count, [&](int m, int n) { return gram[m * count + n][a]; });
  return bases;
}

/// The grid with an unknown for each mode that an aggregate keeps.
Grid coarseGrid(const Layout& aggregates, const std::vector<LocalBasis>& bases, int count) {
  Grid coarse{{}, std::vector<Values>(count), {}};
  RowWriter incidence(aggregates.size() * count, std::size_t{1} * aggregates.size() * count);
  for (int a = 0; a < aggregates.size(); ++a) {
    for (int m = 0; m < count; ++m) {
      if (!bases[a].keeps(m)) continue;
      for (int n = 0; n < count; ++n) coarse.modes[n].push_back(bases[a].r(m, n));
      incidence.push(a, 1);
      incidence.endRow();
    }
  }
  const Layout layout(aggregates.comm(), incidence.rowCount());
  coarse.mass.assign(layout.size(), 1);
  coarse.incidence = make<Matrix>(layout, aggregates, incidence.finish());
  return coarse;
}

MatrixPtr prolongator(const Grid& fine, const Grid& coarse, const Matrix& weights,
                      const std::vector<LocalBasis>& bases) {
  const int count = static_cast<int>(fine.modes.size());
  const Layout& columns = coarse.incidence->rows();
  const auto keptCount = [&](int a) {
    int kept = 0;
    for (int m = 0; m < count; ++m) kept += bases[a].keeps(m) ? 1 : 0;
    return kept;
  };
  Buffer<GlobalOrdinal> firstIds(weights.columns().size());
  GlobalOrdinal next = columns.first();
  for (int a = 0; a < weights.columns().size(); next += keptCount(a++)) firstIds[a] = next;
  firstIds = weights.halo().extended(std::move(firstIds));
  GlobalIds remote;
  for (int a = weights.columns().size(); a < weights.halo().extendedSize(); ++a) {
    for (int k = keptCount(a); k-- > 0;) remote.push_back(firstIds[a] + k);
  }
  const GhostList ghosts(columns, std::move(remote));

  Rows rows = rowsInPieces(weights.rows().size(), [&](const Piece piece) {
    RowWriter writer(piece.size(), std::size_t{1} * count * weights.entries().entryCount(piece));
    std::vector<double> values(count);
    for (int i = piece.begin; i < piece.end; writer.endRow(), ++i) {
      weights.entries().visit(i, [&](int a, double weight) {
        for (int m = 0; m < count; ++m) values[m] = weight * fine.modes[m][i];
        bases[a].orthonormalise(values);
        GlobalOrdinal id = firstIds[a];
        for (int m = 0; m < count; id += bases[a].keeps(m++) ? 1 : 0) {
          if (values[m] != 0) writer.push(ghosts.index(id), values[m]);
        }
      });
    }
    return writer.finish();
  });
  return make<Matrix>(weights.rows(), columns, std::move(rows), ghosts.ids());
}

MatrixPtr galerkin(const MatrixPtr& a, const MatrixPtr& p) { return product(transposed(p), product(a, p)); }

/// The sum of the equations of each node's components for themselves: a scalar diffusion.
MatrixPtr nodeLaplacian(const VectorField& field, const MatrixPtr& incidence) {
  const Buffer<int> components = field.matrix->halo().extended(field.components);
  return galerkin(
      filtered(*field.matrix, [&](int i, int j, double) { return components[i] == components[j]; }),
      incidence);
}

}  // namespace

std::vector<MatrixPtr> modeTransfers(const VectorField& field, const MatrixPtr& incidence,
                                     const std::vector<Vector>& modes, const MultigridOptions& options) {
  Grid grid{incidence, std::vector<Values>(field.width, Values(field.components.size())),
            field.matrix->diagonal()};
  for (std::size_t i = 0; i < field.components.size(); ++i) grid.modes[field.components[i]][i] = 1;
  for (const Vector& mode : modes) grid.modes.push_back(copyToHost(mode));
  const int count = static_cast<int>(grid.modes.size());

  std::vector<MatrixPtr> transfers;
  MatrixPtr laplacian = nodeLaplacian(field, incidence);
  while (true) {
    Coarsening scalar = coarsen(*laplacian, {}, thresholdShare * options.threshold);
    if (scalar.prolongator.is_null()) break;
    scalar = agglomerated(std::move(scalar), options.rowsPerRank / count + 1);
    const MatrixPtr weights = product(grid.incidence, scalar.prolongator);
    const std::vector<LocalBasis> bases = localBases(grid, *weights);
    Grid coarse = coarseGrid(weights->columns(), bases, count);
    if (coarse.incidence->rows().globalSize() >= grid.incidence->rows().globalSize()) break;
    transfers.push_back(prolongator(grid, coarse, *weights, bases));
    grid = std::move(coarse);
    if (grid.incidence->rows().globalSize() / coarsestMultiple <= options.coarseSize) break;
    laplacian = galerkin(laplacian, scalar.prolongator);
  }
  return transfers;
}

}  // namespace Pommel
