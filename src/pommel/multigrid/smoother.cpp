#include "pommel/multigrid/smoother.hpp"

#include "pommel/base/work.hpp"
#include "pommel/kernels/row_kernel.hpp"

namespace Pommel {

namespace {

template <int Width>
void copyRows(const DeviceArray<int>& rows, const double* from, double* to) {
  const int* row = rows.data();
  forEach(
      "smoother boundary rows", static_cast<int>(rows.extent(0)),
      KOKKOS_LAMBDA(int r) { Lanes<Width>::load(from, row[r]).store(to, r); });
}

template <int Width>
void subtractRows(const SweepVectors& k, int size, const DeviceArray<int>& rows,
                  const RowKernel<float>& entries, const double* original, const double* ghosts,
                  double* changes) {
  using L = Lanes<Width>;
  const int* row = rows.data();
  const int count = static_cast<int>(rows.extent(0));
  forEach(
      "smoother boundary", count, KOKKOS_LAMBDA(int r) {
        const L rhs = L::load(original, r).plus(-1, entries.times<Width>(r, k.x, size, ghosts));
        if (changes != nullptr) rhs.plus(-1, L::load(k.rhs, row[r])).store(changes, r);
        rhs.store(k.rhs, row[r]);
      });
  if (changes == nullptr) return;
  // A kernel of its own, since the one above may read `work` as its x.
  forEach(
      "smoother boundary change", count,
      KOKKOS_LAMBDA(int r) { L::load(k.work, row[r]).plus(1, L::load(changes, r)).store(k.work, row[r]); });
}

}  // namespace

Smoother::Smoother(const Matrix& a, bool symmetric, int lanes, bool coloured)
    : size_(a.rows().size()),
      lanes_(lanes),
      workOfTriangle_(0.4 * a.entries().entryCount() + 3 * workPerVectorEntry * lanes * size_),
      halo_(a.pattern()->halo()),
      matrix_(factorDilu(a, symmetric, coloured)),
      rhs_(allocate<Vector>(std::size_t{1} * size_ * lanes)),
      outsideRhs_(allocate<Vector>(matrix_.outsideRows.extent(0) * lanes)),
      outsideChange_(allocate<Vector>(outsideRhs_.extent(0))),
      work_(allocate<Vector>(rhs_.extent(0))) {}

void Smoother::run(Pass pass, const double* b) const {
  noteWork((pass == Pass::Forward ? 2 : 1) * workOfTriangle_);
  const SweepVectors vectors{lanes_, b, rhs_.data(), work_.data(), x_.data()};
  matrix_.order.pieces().forEach(
      [&](const Piece& piece) { matrix_.triangles[piece.index]->run(pass, vectors); });
}

void Smoother::start(const ConstVector& b, const Vector& x) {
  x_ = x;
  run(Pass::FirstForward, b.data());
  withLanes(lanes_,
            [&](auto width) { copyRows<width()>(matrix_.outsideRows, rhs_.data(), outsideRhs_.data()); });
  subtractOutside(work_, true);
  run(Pass::Backward);
}

void Smoother::subtractOutside(const Vector& x, bool midway) {
  const SweepVectors k{lanes_, nullptr, rhs_.data(), work_.data(), x.data()};
  const double* ghosts = halo_->fetch(k.x, lanes_);
  withLanes(lanes_, [&](auto width) {
    subtractRows<width()>(k, size_, matrix_.outsideRows, kernelOf(matrix_.outside), outsideRhs_.data(),
                          ghosts, midway ? outsideChange_.data() : nullptr);
  });
}

void Smoother::sweep() {
  subtractOutside(x_, false);
  run(Pass::Forward);
  subtractOutside(x_, true);
  run(Pass::Backward);
}

const Vector& Smoother::residual() {
  subtractOutside(x_, false);
  run(Pass::Residual);
  return work_;
}

}  // namespace Pommel
