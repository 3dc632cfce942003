#pragma once

#include <atomic>

/// Lets one thread stop the work of another. It is for solvers on one rank, since the others would wait.
namespace Pommel {

/// It is no std::exception, so that nothing takes it for a failed method and tries the next. A solver that it
/// has passed through is fit only to be destroyed.
struct Interrupted {};

/// The flag that the calling thread obeys, if any.
inline thread_local const std::atomic<bool>* interruptionFlag = nullptr;

inline void stopIfInterrupted() {
  if (interruptionFlag != nullptr && *interruptionFlag) throw Interrupted();
}

}  // namespace Pommel
