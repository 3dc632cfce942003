// On an unstructured mesh a processor cannot predict where a row ends, and each wrong guess costs more than
// the row. So each triangle is one stream of equal packets here, and a sweep is one loop without branches. A
// row takes as many packets as it needs. Each is summed and stored as if it were the row's last, and factors
// of 0 and 1 say whether it starts from the right-hand side or from the packet before.
#include <array>

#include "pommel/kernels/row_kernel.hpp"
#include "pommel/multigrid/triangles.hpp"
#include "pommel/sparse/repetition.hpp"

namespace Pommel {
namespace {

/// 32 or 64 bytes.
template <int Size>
struct Packet {
  /// Twice the row, plus 1 in its first packet.
  unsigned mark;
  /// The entry for the result before: the neighbouring row's, or −1 for the same row's.
  float chained;
  std::array<float, Size> values;
  std::array<int, Size> columns;

  int row() const { return static_cast<int>(mark >> 1); }
  double opens() const { return zeroOrOne[mark & 1]; }
  double continues() const { return zeroOrOne[~mark & 1]; }

  /// start − entries·x, without the chained one.
  template <int Width>
  [[gnu::always_inline]] Lanes<Width> subtractedFrom(Lanes<Width> start, const double* x) const {
    using L = Lanes<Width>;
    L other = L::load(x, columns[0]).times(values[0]);
    for (int k = 1; k + 2 < Size; k += 2) {
      start = start.plus(-values[k], L::load(x, columns[k]));
      other = other.plus(values[k + 1], L::load(x, columns[k + 1]));
    }
    start = start.plus(-values[Size - 2], L::load(x, columns[Size - 2]));
    return start.plus(-1, other).plus(-values[Size - 1], L::load(x, columns[Size - 1]));
  }

  static constexpr std::array<double, 2> zeroOrOne{0, 1};
};

struct Pivot {
  double inverse;
  /// 1 less the scaled diagonal entry.
  double excess;
};

/// `Step` is 1 for L, and −1 for U, whose packets are read from the end.
template <int Size, int Step>
class Stream {
 public:
  Stream(const Rows& rows, const Piece& piece)
      : idle_(Step > 0 ? piece.begin : piece.end - 1),
        packets_(allocate<HostArray<Packet<Size>>>(std::size_t{1} * rows.entryCount(piece) / Size +
                                                   piece.size())) {}

  /// The room beyond `side` is padded in place.
  void add(int row, float neighbour, const ScaledRow::Side& side) {
    std::fill_n(side.values + side.size, Size, 0);
    std::fill_n(side.offsets + side.size, Size, idle_ - row);
    const int count = std::max((side.size + Size - 1) / Size, 1);
    Packet<Size>* packets = packets_.data() + size_;
    for (int p = 0; p < count; ++p) {
      packets[p].mark = 2U * row;
      packets[p].chained = -1;
      for (int k = 0; k < Size; ++k) {
        // The nearest entries wait longest for their unknowns, and in a sorted row they now come last.
        const int from = p * Size + (Step > 0 ? k : Size - 1 - k);
        packets[p].values[k] = side.values[from];
        packets[p].columns[k] = row + side.offsets[from];
      }
    }
    Packet<Size>& first = packets[Step > 0 ? 0 : count - 1];
    ++first.mark;
    first.chained = neighbour;
    size_ += count;
  }
  void finish() { packets_ = truncated(packets_, size_); }

  /// The row that padding points to. It comes first in a sweep, and must hold a finite value before.
  int idleRow() const { return idle_; }

  template <class Body>
  [[gnu::always_inline]] void forEach(const Body& body) const {
    constexpr std::ptrdiff_t ahead = 1536 / sizeof(Packet<Size>);
    const Packet<Size>* packet = packets_.data() + (Step > 0 ? 0 : size_ - 1);
    for (std::ptrdiff_t left = size_; left > 0; --left, packet += Step) {
      __builtin_prefetch(packet + Step * ahead);
      body(*packet);
    }
  }

 private:
  int idle_;
  HostArray<Packet<Size>> packets_;
  std::ptrdiff_t size_ = 0;
};

template <int Size>
class StreamedTriangles : public Triangles {
 public:
  StreamedTriangles(const Rows& rows, const Piece& piece)
      : piece_(piece),
        lower_(rows, piece),
        upper_(rows, piece),
        pivots_(allocate<HostArray<Pivot>>(piece.size())) {}

  bool add(const ScaledRow& row) override {
    pivots_(row.index - piece_.begin) = {row.centre.inversePivot, 1 - row.centre.diagonal};
    lower_.add(row.index, row.centre.previous, row.lower);
    upper_.add(row.index, row.centre.next, row.upper);
    return true;
  }
  void finish() override {
    lower_.finish();
    upper_.finish();
  }

  void run(Pass pass, const SweepVectors& vectors) const override {
    if (piece_.size() == 0) return;
    withLanes(vectors.lanes, [&](auto width) {
      constexpr int lanes = decltype(width)::value;
      if (pass == Pass::FirstForward) return firstForward<lanes>(vectors);
      if (pass == Pass::Forward) return forward<lanes>(vectors);
      pass == Pass::Backward ? backward<lanes>(vectors) : residual<lanes>(vectors);
    });
  }

 private:
  template <int Width>
  [[gnu::noinline]] void firstForward(const SweepVectors v) const {
    using L = Lanes<Width>;
    const Pivot* pivots = pivots_.data() - piece_.begin;
    L last{};
    last.store(v.work, lower_.idleRow());
    lower_.forEach([&](const Packet<Size>& packet) {
      const int i = packet.row();
      const L rhs = L::load(v.b, i).times(pivots[i].inverse);
      last = packet.subtractedFrom(rhs.times(packet.opens()), v.work).plus(-packet.chained, last);
      rhs.store(v.rhs, i);
      last.store(v.work, i);
    });
  }

  template <int Width>
  [[gnu::noinline]] void backward(const SweepVectors v) const {
    using L = Lanes<Width>;
    L last{};
    last.store(v.x, upper_.idleRow());
    upper_.forEach([&](const Packet<Size>& packet) {
      const int i = packet.row();
      last = packet.subtractedFrom(L::load(v.work, i).times(packet.opens()), v.x).plus(-packet.chained, last);
      last.store(v.x, i);
    });
  }

  template <int Width>
  [[gnu::noinline]] void forward(const SweepVectors v) const {
    using L = Lanes<Width>;
    const Pivot* pivots = pivots_.data() - piece_.begin;
    // work = −U·x
    L above{};
    upper_.forEach([&, end = piece_.end - 1](const Packet<Size>& packet) {
      const int i = packet.row();
      const L next = L::load(v.x, std::min(i + 1, end)).times(-packet.chained * packet.opens());
      above = packet.subtractedFrom(next, v.x).plus(packet.continues(), above);
      above.store(v.work, i);
    });
    L last{};
    lower_.forEach([&](const Packet<Size>& packet) {
      const int i = packet.row();
      const L opening = L::load(v.work, i).times(packet.opens());
      const L start = opening.plus(packet.opens(), L::load(v.rhs, i).plus(pivots[i].excess, L::load(v.x, i)));
      above = opening.plus(packet.continues(), above);
      last = packet.subtractedFrom(start, v.x).plus(-packet.chained, last);
      last.store(v.x, i);
      last.plus(-1, above).store(v.work, i);
    });
  }

  template <int Width>
  [[gnu::noinline]] void residual(const SweepVectors v) const {
    using L = Lanes<Width>;
    const Pivot* pivots = pivots_.data() - piece_.begin;
    L sum{};
    lower_.forEach([&, begin = piece_.begin](const Packet<Size>& packet) {
      const int i = packet.row();
      const L start = L::load(v.rhs, i)
                          .plus(-1, L::load(v.work, i))
                          .plus(pivots[i].excess, L::load(v.x, i))
                          .plus(-packet.chained, L::load(v.x, std::max(i - 1, begin)));
      sum = packet.subtractedFrom(start.times(packet.opens()), v.x).plus(packet.continues(), sum);
      sum.times(1 / pivots[i].inverse).store(v.work, i);
    });
  }

  Piece piece_;
  Stream<Size, 1> lower_;
  Stream<Size, -1> upper_;
  HostArray<Pivot> pivots_;
};

}  // namespace

std::unique_ptr<Triangles> streamedTriangles(const Rows& rows, const Piece& piece) {
  // From this mean length on, a row's triangles fill the larger packets well enough.
  constexpr int longRow = 11;
  if (rows.entryCount(piece) / longRow > piece.size())
    return std::make_unique<StreamedTriangles<ScaledRow::padding>>(rows, piece);
  return std::make_unique<StreamedTriangles<3>>(rows, piece);
}

}  // namespace Pommel
