#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

/// Work on the host that threads share by ranges of rows.
namespace Pommel {

/// A test's stand-in for threads on a serial node: the value of POMMEL_SHUFFLED_THREADS, or 0. Kernels then
/// split their work for that many threads, and run it in a scrambled order.
int shuffledThreads();
void runShuffled(int count, const void* body, void (*call)(const void*, int));
/// Calls `call(body, i)` for 0 ≤ i < count on the host's threads, and rethrows the first one's exception.
void runOnThreads(int count, const void* body, void (*call)(const void*, int));

template <class Body>
void callBody(const void* body, int i) {
  (*static_cast<const Body*>(body))(i);
}

/// One thread's rows.
struct Piece {
  int index;
  int begin;
  int end;

  int size() const { return end - begin; }
  bool holds(int i) const { return begin <= i && i < end; }
};

/// A range of rows for each thread, or for fewer if the rows are few. There is always one. The ranges depend
/// on the number of threads alone, so results repeat.
class Pieces {
 public:
  explicit Pieces(int size, int most = 1 << 20);

  int count() const { return count_; }
  Piece operator[](int k) const { return {k, start(k), start(k + 1)}; }

  template <class Body>
  void forEach(const Body& body) const {
    const auto one = [&](int k) { body((*this)[k]); };
    runOnThreads(count_, &one, callBody<decltype(one)>);
  }

  /// `body(piece)` for each piece.
  template <class Body>
  auto collect(const Body& body) const {
    std::vector<std::invoke_result_t<Body, Piece>> results(count_);
    forEach([&](const Piece& piece) { results[piece.index] = body(piece); });
    return results;
  }

 private:
  int start(int k) const { return static_cast<int>(static_cast<long long>(size_) * k / count_); }

  int size_;
  int count_;
};

/// Calls `body(i)` on the host for 0 ≤ i < count, in any order.
template <class Body>
void forEachOnHost(int count, const Body& body) {
  Pieces(count).forEach([&](const Piece& piece) {
    for (int i = piece.begin, end = piece.end; i < end; ++i) body(i);
  });
}

}  // namespace Pommel
