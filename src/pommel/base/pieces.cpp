#include "pommel/base/pieces.hpp"

#include <cstdlib>
#include <exception>
#include <numeric>

#include "pommel/base/execution.hpp"

namespace Pommel {
namespace {

/// On fewer rows, waking a thread costs what it saves, and a smoother would have too many rows on a border.
constexpr int leastRowsPerThread = 2000;

using HostExecution = Kokkos::DefaultHostExecutionSpace;

}  // namespace

int shuffledThreads() {
  static const int count = [] {
    const char* value = std::getenv("POMMEL_SHUFFLED_THREADS");
    return value != nullptr && deviceIsHost ? std::max(std::atoi(value), 0) : 0;
  }();
  return count;
}

void runShuffled(int count, const void* body, void (*call)(const void*, int)) {
  // Any stride that is coprime to the count visits each index once. It changes with each kernel, as a
  // schedule does.
  static unsigned long long launches = 0;
  if (count <= 0) return;
  const unsigned long long draw = ++launches * 0x9E3779B97F4A7C15ULL >> 24;
  auto stride = static_cast<long long>(draw % count);
  while (std::gcd(stride, static_cast<long long>(count)) != 1) ++stride;
  auto i = static_cast<long long>((draw >> 20) % count);
  for (int step = 0; step < count; ++step, i = (i + stride) % count) call(body, static_cast<int>(i));
}

void runOnThreads(int count, const void* body, void (*call)(const void*, int)) {
  if (count == 1) return call(body, 0);
  if (shuffledThreads() > 0) return runShuffled(count, body, call);
  std::vector<std::exception_ptr> failures(count);
  Kokkos::parallel_for("rows on the host", Kokkos::RangePolicy<HostExecution>(0, count).set_chunk_size(1),
                       [&](int i) {
                         try {
                           call(body, i);
                         } catch (...) {
                           failures[i] = std::current_exception();
                         }
                       });
  HostExecution().fence();
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

Pieces::Pieces(int size, int most) : size_(size) {
  static const auto threads = static_cast<int>(HostExecution().concurrency());
  const int wanted = shuffledThreads() > 0 ? std::min(shuffledThreads(), size)
                                           : std::min(threads, size / leastRowsPerThread);
  count_ = std::max(std::min(wanted, most), 1);
}

}  // namespace Pommel
