#include "pommel/c/handle.hpp"

#include <array>
#include <cstdio>

namespace Pommel::Plain {
namespace {

/// Not a string, so that noting a failure cannot fail, and a handler at exit may still call.
thread_local std::array<char, 4096> messageOfThread{};

int withMessage(pommel_status status, const char* message) {
  std::snprintf(messageOfThread.data(), messageOfThread.size(), "%s", message);
  return status;
}

template <class Work>
int statusOfWork(const Work& work) {
  try {
    work();
    return withMessage(POMMEL_SUCCESS, "");
  } catch (const NotRunning& error) {
    return withMessage(POMMEL_NOT_RUNNING, error.what());
  } catch (const Error& error) {
    return withMessage(POMMEL_BAD_INPUT, error.what());
  } catch (const std::exception& error) {
    return withMessage(POMMEL_FAILURE, error.what());
  } catch (...) {
    return withMessage(POMMEL_FAILURE, "an unknown exception");
  }
}

}  // namespace

int statusOfCall(pommel_solver* handle, const std::function<void(ArraySolver&)>& call) noexcept {
  if (handle == nullptr) return withMessage(POMMEL_BAD_INPUT, "the solver is null");
  return statusOfWork([&] { call(handle->solver); });
}

int statusOfCreation(MPI_Comm comm, const Csr<std::int64_t>& csr, pommel_solver** handle) noexcept {
  if (handle != nullptr) *handle = nullptr;
  return statusOfWork([&] {
    auto created = std::make_unique<pommel_solver>(comm, csr);
    created->solver.refuseIfAny(handle == nullptr ? "the place for the solver is null" : "");
    *handle = created.release();
  });
}

int statusOfSolve(pommel_solver* handle, const Columns<const double>& b, const Columns<double>& x,
                  bool transposed) noexcept {
  const Report* report = nullptr;
  const int status =
      statusOfCall(handle, [&](ArraySolver& solver) { report = &solver.solve(b, x, {transposed}); });
  if (status != POMMEL_SUCCESS || report->converged) return status;
  return withMessage(POMMEL_NOT_CONVERGED, report->stopReason.c_str());
}

const char* latestMessage() { return messageOfThread.data(); }

}  // namespace Pommel::Plain
