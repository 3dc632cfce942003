// Triangles in a table of rows, to which each row of the matrix has an index.
#include "pommel/kernels/row_kernel.hpp"
#include "pommel/kernels/stencils.hpp"
#include "pommel/multigrid/triangles.hpp"
#include "pommel/sparse/repetition.hpp"

namespace Pommel {
namespace {

using Centre = ScaledRow::Centre;
using Side = ScaledRow::Side;
using Four = Lanes<4>;

struct Kernel : SweepVectors {
  const int* stencil;
  const Centre* centres;
  RowKernel<float> lower;
  RowKernel<float> upper;

  bool startsRun(int i) const {
    return ((stencil[i] ^ stencil[i + 1]) | (stencil[i] ^ stencil[i + 2]) | (stencil[i] ^ stencil[i + 3])) ==
           0;
  }
};

/// One row, for `Width` vectors. `last` is x, or what stands for it, at the row visited before.
template <Pass pass, int Width, bool Long>
KOKKOS_FORCEINLINE_FUNCTION void oneRow(const Kernel& k, int i, int end, Lanes<Width>& last) {
  using L = Lanes<Width>;

  const int s = k.stencil[i];
  const Centre& centre = k.centres[s];
  const std::ptrdiff_t at = std::ptrdiff_t{i} * Width;
  if constexpr (pass == Pass::Backward) {
    last = L::load(k.work, i).plus(-1, k.upper.times<Width, Long, -1>(s, k.x + at)).plus(-centre.next, last);
    last.store(k.x, i);
  } else if constexpr (pass == Pass::FirstForward) {
    const L b = L::load(k.b, i).times(centre.inversePivot);
    b.store(k.rhs, i);
    last = b.plus(-1, k.lower.times<Width, Long>(s, k.work + at)).plus(-centre.previous, last);
    last.store(k.work, i);
  } else {
    const L own = L::load(k.x, i);
    const L rest =
        L::load(k.rhs, i).plus(1 - centre.diagonal, own).plus(-1, k.lower.times<Width, Long>(s, k.x + at));
    if constexpr (pass == Pass::Forward) {
      const L above =
          k.upper.times<Width, Long>(s, k.x + at).plus(centre.next, L::load(k.x, i + 1 < end ? i + 1 : i));
      last = rest.plus(-1, above).plus(-centre.previous, last);
      last.store(k.x, i);
      last.plus(1, above).store(k.work, i);
    } else {
      rest.plus(-1, L::load(k.work, i))
          .plus(-centre.previous, last)
          .times(1 / centre.inversePivot)
          .store(k.work, i);
      last = own;
    }
  }
}

/// Solves y_k = v_k + factor·y_{k−Step} for four values. The chain through `last` is one operation long.
template <int Step>
KOKKOS_FORCEINLINE_FUNCTION Four recurrence(const Four& v, double factor, double& last) {
  constexpr int first = Step > 0 ? 0 : 3;
  const double square = factor * factor;
  const double a = v.lane[first];
  const double b = v.lane[first + Step] + factor * a;
  const double c = v.lane[first + 2 * Step] + factor * b;
  const double d = v.lane[first + 3 * Step] + factor * c;
  const Four own = Step > 0 ? Four::of(a, b, c, d) : Four::of(d, c, b, a);
  const Four powers = Step > 0 ? Four::of(factor, square, square * factor, square * square)
                               : Four::of(square * square, square * factor, square, factor);
  const Four y = own.plus(last, powers);
  last = d + square * square * last;
  return y;
}

/// The same as `oneRow` for one vector, and the four rows from i, which share their stencil.
template <Pass pass>
KOKKOS_FORCEINLINE_FUNCTION void fourRows(const Kernel& k, int i, double& last) {
  const int s = k.stencil[i];
  const Centre& centre = k.centres[s];
  const auto load = [i](const double* vector) { return Four::load(vector + i, 0); };
  if constexpr (pass == Pass::Backward) {
    recurrence<-1>(load(k.work).plus(-1, k.upper.timesFourRows(s, k.x + i)), -centre.next, last)
        .store(k.x + i, 0);
  } else if constexpr (pass == Pass::FirstForward) {
    const Four b = load(k.b).times(centre.inversePivot);
    b.store(k.rhs + i, 0);
    recurrence<1>(b.plus(-1, k.lower.timesFourRows(s, k.work + i)), -centre.previous, last)
        .store(k.work + i, 0);
  } else {
    const Four own = load(k.x);
    const Four rest = load(k.rhs).plus(1 - centre.diagonal, own).plus(-1, k.lower.timesFourRows(s, k.x + i));
    if constexpr (pass == Pass::Forward) {
      const Four above = k.upper.timesFourRows(s, k.x + i).plus(centre.next, load(k.x + 1));
      const Four x = recurrence<1>(rest.plus(-1, above), -centre.previous, last);
      x.store(k.x + i, 0);
      x.plus(1, above).store(k.work + i, 0);
    } else {
      rest.plus(-1, load(k.work))
          .plus(-centre.previous, load(k.x - 1))
          .times(1 / centre.inversePivot)
          .store(k.work + i, 0);
      last = own.lane[3];
    }
  }
}

template <Pass pass, int Width, bool Long, bool Runs>
void runRows(const Kernel k, int begin, int end) {  // By value: stores cannot alias a local.
  Lanes<Width> last{};
  // A run never holds the first or last row, so it can read its neighbours.
  if constexpr (pass == Pass::Backward) {
    for (int i = end - 1; i >= begin; --i) {
      oneRow<pass, Width, Long>(k, i, end, last);
      if constexpr (Runs) {
        for (; i - 4 > begin && k.startsRun(i - 4); i -= 4) fourRows<pass>(k, i - 4, last.lane[0]);
      }
    }
  } else {
    for (int i = begin; i < end; ++i) {
      oneRow<pass, Width, Long>(k, i, end, last);
      if constexpr (Runs) {
        for (; i + 5 < end && k.startsRun(i + 1); i += 4) fourRows<pass>(k, i + 1, last.lane[0]);
      }
    }
  }
}

template <Pass pass, int Width>
struct LoneRow {
  Kernel k;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int i) const {
    Lanes<Width> unused{};
    oneRow<pass, Width, false>(k, i, i, unused);
  }
};

class Table : public Triangles {
 public:
  void finish() override {
    onDevice_ = {onDevice(stencil_), onDevice(truncated(centres_, count())),
                 DeviceRows<float>(lower_.finish()), DeviceRows<float>(upper_.finish())};
  }

 protected:
  Table(const Rows& rows, const Piece& piece)
      : piece_(piece),
        lower_(piece.size(), rows.entryCount(piece) / 2),
        upper_(piece.size(), rows.entryCount(piece) / 2),
        centres_(allocate<HostArray<Centre>>(piece.size())),
        stencil_(allocate<HostArray<int>>(piece.size())) {}

  int count() const { return lower_.rowCount(); }
  void point(const ScaledRow& row, int stencil) { stencil_(row.index - piece_.begin) = stencil; }
  void append(const ScaledRow& row) {
    point(row, count());
    centres_(count()) = row.centre;
    append(row.lower, lower_);
    append(row.upper, upper_);
  }
  bool holds(int stencil, const ScaledRow& row) const {
    const Centre& centre = centres_(stencil);
    return centre.inversePivot == row.centre.inversePivot && centre.diagonal == row.centre.diagonal &&
           centre.previous == row.centre.previous && centre.next == row.centre.next &&
           lower_.rowEquals(stencil, row.lower.size, row.lower.offsets, 0, row.lower.values) &&
           upper_.rowEquals(stencil, row.upper.size, row.upper.offsets, 0, row.upper.values);
  }
  Kernel kernel(const SweepVectors& vectors) const {
    return {vectors, onDevice_.stencil.data() - piece_.begin, onDevice_.centres.data(),
            kernelOf(onDevice_.lower), kernelOf(onDevice_.upper)};
  }
  const Piece& piece() const { return piece_; }
  bool hasLongRows() const { return onDevice_.lower.hasLongRows; }

 private:
  static void append(const Side& side, BasicRowWriter<float>& table) {
    table.reserve(side.size);
    for (int k = 0; k < side.size; ++k) table.push(side.offsets[k], side.values[k]);
    table.endRow();
  }

  Piece piece_;
  BasicRowWriter<float> lower_;
  BasicRowWriter<float> upper_;
  HostArray<Centre> centres_;
  HostArray<int> stencil_;
  struct {
    DeviceArray<int> stencil;
    DeviceArray<Centre> centres;
    DeviceRows<float> lower;
    DeviceRows<float> upper;
  } onDevice_;
};

class StencilTable : public Table {
 public:
  StencilTable(const Rows& rows, const Piece& piece) : Table(rows, piece) {}

  bool add(const ScaledRow& row) override {
    const auto hash = [&] {
      std::uint64_t mixed = StencilFinder::mix(0, 0, row.centre.inversePivot);
      for (const Side& side : {row.lower, row.upper}) {
        for (int k = 0; k < side.size; ++k)
          mixed = StencilFinder::mix(mixed, side.offsets[k], side.values[k]);
      }
      return mixed;
    };
    const int known = finder_.find(
        count(), [&](int stencil) { return holds(stencil, row); }, hash);
    if (known >= 0) {
      point(row, known);
      return true;
    }
    append(row);
    for (const Side& side : {row.lower, row.upper})
      hasRuns_ &= std::all_of(side.offsets, side.offsets + side.size,
                              [](int offset) { return std::abs(offset) >= 4; });
    return finder_.promising() && count() <= piece().size() / 2;
  }

  void run(Pass pass, const SweepVectors& vectors) const override {
    const Kernel k = kernel(vectors);
    const int begin = piece().begin;
    const int end = piece().end;
    withPass(pass, [&](auto known) {
      constexpr Pass which = decltype(known)::value;
      if (k.lanes == 1 && hasRuns_ && !hasLongRows()) return runRows<which, 1, false, true>(k, begin, end);
      withLanes(k.lanes, [&](auto width) {
        constexpr int lanes = decltype(width)::value;
        (hasLongRows() ? runRows<which, lanes, true, false> : runRows<which, lanes, false, false>)(k, begin,
                                                                                                   end);
      });
    });
  }

 private:
  StencilFinder finder_;
  /// Whether rows can be swept four at a time: none has a second entry within three places of the diagonal.
  bool hasRuns_ = true;
};

class ColouredTable : public Table {
 public:
  ColouredTable(const Rows& rows, const SweepOrder& order) : Table(rows, order.pieces()[0]), order_(order) {}

  bool add(const ScaledRow& row) override {
    append(row);
    return true;
  }

  void run(Pass pass, const SweepVectors& vectors) const override {
    withPass(pass, [&](auto known) {
      constexpr Pass which = decltype(known)::value;
      withLanes(vectors.lanes, [&](auto width) {
        const LoneRow<which, decltype(width)::value> row{kernel(vectors)};
        if constexpr (which == Pass::Residual) {
          forEach("smoother residual", piece().size(), row);
        } else {
          order_.sweep<which == Pass::Backward ? -1 : 1>("coloured smoother", row);
        }
      });
    });
  }

 private:
  SweepOrder order_;
};

}  // namespace

std::unique_ptr<Triangles> stencilTriangles(const Rows& rows, const Piece& piece) {
  return std::make_unique<StencilTable>(rows, piece);
}

std::unique_ptr<Triangles> colouredTriangles(const Rows& rows, const SweepOrder& order) {
  return std::make_unique<ColouredTable>(rows, order);
}

}  // namespace Pommel
