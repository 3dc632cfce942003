#include "pommel/base/execution.hpp"

#include <cstdlib>
#include <numeric>

namespace Pommel {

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

}  // namespace Pommel
