// The extension pommel._core. The Python package checks and converts the arguments before they come here.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "pommel/base/interruption.hpp"
#include "pommel/base/turn.hpp"
#include "pommel/c/array_solver.hpp"
#include "pommel/solver/version.hpp"
#include "start_mpi.hpp"

namespace Pommel::Python {
namespace {

namespace py = pybind11;
using namespace py::literals;
using Plain::ArraySolver;

template <class T>
using Contiguous = py::array_t<T, py::array::f_style>;

std::atomic<bool> interruptionAsked{false};

/// Lets other Python threads run, one of which may ask for an interruption.
template <class Work>
void runReleased(const Work& work) {
  const py::gil_scoped_release released;
  interruptionFlag = &interruptionAsked;
  work();
}

template <class Index>
Plain::Csr<Index> csrOfArrays(const Contiguous<Index>& starts, const Contiguous<Index>& columns,
                              const Contiguous<double>& values) {
  return {starts.size() - 1,
          starts.data(),
          columns.data(),
          values.data(),
          0,
          std::min(columns.size(), values.size())};
}

template <class Value>
Plain::Columns<Value> columnsOfArray(const py::array& array, Value* values) {
  return {array.shape(0), array.ndim() > 1 ? static_cast<int>(array.shape(1)) : 1, values};
}

template <class Index>
void defineMatrixMethods(py::class_<ArraySolver>& solverClass) {
  using Indices = const Contiguous<Index>&;
  solverClass.def(py::init([](Indices starts, Indices columns, const Contiguous<double>& values) {
    std::unique_ptr<ArraySolver> solver;
    runReleased(
        [&] { solver = std::make_unique<ArraySolver>(MPI_COMM_SELF, csrOfArrays(starts, columns, values)); });
    return solver;
  }));
  solverClass.def("rebuild",
                  [](ArraySolver& solver, Indices starts, Indices columns, const Contiguous<double>& values) {
                    runReleased([&] { solver.rebuild(csrOfArrays(starts, columns, values)); });
                  });
}

py::dict reportFields(const ArraySolver& solver) {
  const Report& report = solver.report();
  py::list phases;
  for (const Report::Phase& phase : report.phases)
    phases.append(py::make_tuple(phase.name, phase.seconds, phase.peakMegabytes));
  py::list stages;
  for (const Report::Stage& stage : report.stages)
    stages.append(py::make_tuple(stage.method, stage.firstIteration));
  return py::dict(
      "converged"_a = report.converged, "iterations"_a = report.iterations,
      "relative_residual"_a = report.relativeResidual, "estimated_errors"_a = report.estimatedErrors,
      "nullity"_a = report.nullity, "warnings"_a = report.warnings, "stop_reason"_a = report.stopReason,
      "history"_a = report.history, "stages"_a = stages, "method"_a = report.method,
      "parameters"_a = py::dict(py::cast(report.parameters)), "krylov"_a = report.krylov,
      "tree"_a = report.tree, "factored_share"_a = report.factoredShare, "shape"_a = report.shape,
      "block_sizes"_a = report.blockSizes, "findings"_a = report.findings, "decisions"_a = report.decisions,
      "kept"_a = report.kept, "setup_seconds"_a = report.setupSeconds,
      "solve_seconds"_a = report.solveSeconds, "phases"_a = phases, "text"_a = text(report));
}

void defineSolverClass(py::module_& module) {
  py::class_<ArraySolver> solverClass(module, "Solver");
  defineMatrixMethods<std::int32_t>(solverClass);
  defineMatrixMethods<std::int64_t>(solverClass);
  solverClass.def("set", &ArraySolver::set)
      .def("read_xml", &ArraySolver::readXml)
      .def("report", reportFields);
  solverClass.def("set_labels", [](ArraySolver& solver, const Contiguous<int>& labels) {
    solver.setLabels(columnsOfArray(labels, labels.data()));
  });
  solverClass.def("set_vectors",
                  [](ArraySolver& solver, const char* name, const Contiguous<double>& vectors) {
                    solver.setVectors(name, columnsOfArray(vectors, vectors.data()));
                  });
  solverClass.def("set_up", [](ArraySolver& solver) { runReleased([&] { solver.setUp(); }); });
  solverClass.def(
      "solve", [](ArraySolver& solver, const Contiguous<double>& b, Contiguous<double>& x, bool transposed,
                  std::optional<double> tolerance, std::optional<int> maximumIterations) {
        const auto right = columnsOfArray(b, b.data());
        const auto left = columnsOfArray(x, x.mutable_data());
        runReleased([&] { solver.solve(right, left, {transposed, tolerance, maximumIterations}); });
      });
  solverClass.def("precondition", [](ArraySolver& solver, Contiguous<double>& x, bool transposed) {
    const auto columns = columnsOfArray(x, x.mutable_data());
    runReleased([&] { solver.precondition(columns, transposed); });
  });
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  auto& error = py::register_exception<Error>(module, "Error", PyExc_RuntimeError);
  error.attr("__module__") = "pommel";
  error.attr("__doc__") = "Pommel refuses a key, a file or a matrix, or cannot set up the method for it.";
  module.def("version", version);
  module.def("start_mpi", startMpi);
  module.def("allows_threads", [] { return mpiAllowsThreads() && Pommel::allowsOtherThreads(); });
  module.def("ask_for_interruption", [](bool asked) { interruptionAsked = asked; });
  defineSolverClass(module);
}

}  // namespace Pommel::Python
