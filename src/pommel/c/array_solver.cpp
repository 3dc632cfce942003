#include "pommel/c/array_solver.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "pommel/base/compat.hpp"
#include "pommel/base/turn.hpp"
#include "pommel/c/assembly.hpp"
#include "pommel/c/keys.hpp"
#include "pommel/operators/thyra_vectors.hpp"
#include "pommel/parallel/communicator.hpp"
#include "pommel/settings/agreement.hpp"
#include "pommel/solver/parameters.hpp"
#include "pommel/solver/solver.hpp"

namespace Pommel::Plain {
namespace {

void requireRunningMpi() {
  if (!isMpiRunning()) throw NotRunning("MPI is not running: use Pommel between MPI_Init and MPI_Finalize");
}

/// Tpetra's first map starts Kokkos if nobody has, and has it ended at exit. It cannot start twice.
void requireKokkosNotEnded() {
  static const bool* const ended = [] {
    static bool flag = false;
    Kokkos::push_finalize_hook([] { flag = true; });
    return &flag;
  }();
  bool refused = *ended;
#if defined(KOKKOS_VERSION) && KOKKOS_VERSION >= 30700
  refused = refused || Kokkos::is_finalized();
#endif
  if (refused) throw NotRunning("Kokkos has ended");
}

/// The caller may then free its own.
Comm duplicateOf(MPI_Comm comm) {
  requireRunningMpi();
  requireKokkosNotEnded();
  if (comm == MPI_COMM_NULL) throw Error("the communicator is MPI_COMM_NULL");
  int joinsTwoGroups = 0;
  MPI_Comm_test_inter(comm, &joinsTwoGroups);
  if (joinsTwoGroups != 0) throw Error("the communicator is an intercommunicator");
  MPI_Comm own = MPI_COMM_NULL;
  MPI_Comm_dup(comm, &own);
  return Teuchos::rcp(new Teuchos::MpiComm<int>(Teuchos::opaqueWrapper(own, Teuchos::details::safeCommFree)));
}

/// Each solve is given these, so they need no new set-up.
ParameterList withoutLimits(ParameterList list) {
  list.remove("Tolerance", false);
  list.remove("Maximum Iterations", false);
  return list;
}

}  // namespace

bool isMpiRunning() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

struct ArraySolver::State {
  template <class Index>
  State(const Comm& communicator, const Csr<Index>& csr)
      : comm(communicator),
        map(consecutiveMap(comm, csr.rows)),
        assembly(map, csr),
        matrix(assembly.matrix(csr.values, csr.length)) {}

  /// Runs `work` on a solver that is set up. Only an Error is known to leave that intact.
  template <class Work>
  void withSolver(const Work& work) {
    try {
      if (!solver) solver.emplace(matrix, keys, auxiliary.handler());
      work(*solver);
    } catch (const Error&) {
      throw;
    } catch (...) {
      discardSetUp();
      throw;
    }
  }

  void discardSetUp() {
    preconditioner.reset();
    solver.reset();
  }

  void takeMatrix(const RCP<const CrsMatrix>& next) {
    preconditioner.reset();
    if (solver) withSolver([&](Solver& ready) { ready.rebuild(next); });
    matrix = next;
  }

  void takeKeys(const ParameterList& next) {
    Settings checked;
    collectively(comm, [&] { checked = checkedKeys(next); });
    requireSameOnAllRanks(next, comm);
    if (!Teuchos::haveSameValues(withoutLimits(next), withoutLimits(keys))) discardSetUp();
    keys = next;
    settings = std::move(checked);
  }

  Comm comm;
  RCP<const Map> map;
  Assembly assembly;
  RCP<const CrsMatrix> matrix;
  ParameterList keys;
  Settings settings = checkedKeys(keys);
  Auxiliary auxiliary;
  std::optional<Solver> solver;
  RCP<TpetraOperator> preconditioner;
};

template <class Index>
ArraySolver::ArraySolver(MPI_Comm comm, const Csr<Index>& csr) {
  const Comm own = duplicateOf(comm);
  const Turn turn = takeTurn(own);
  state_ = std::make_unique<State>(own, csr);
}

ArraySolver::~ArraySolver() {
  if (!Kokkos::is_initialized() || !isMpiRunning()) {
    // The process is ending. Kokkos would abort if its memory were freed now, and Tpetra would complain.
    [[maybe_unused]] const State* abandoned = state_.release();
    return;
  }
  const Turn turn = waitForTurn(state_->comm);
  state_.reset();
}

ArraySolver::State& ArraySolver::running() const {
  requireRunningMpi();
  requireKokkosNotEnded();
  return *state_;
}

void ArraySolver::refuseIfAny(const std::string& problem) const { throwIfAny(running().comm, problem); }

int ArraySolver::rows() const { return static_cast<int>(compat::localSize(*state_->map)); }

void ArraySolver::set(const char* path, const char* value) {
  const Turn turn = takeTurn(running().comm);
  refuseIfAny(path == nullptr ? "the key is null" : "");
  ParameterList next = state_->keys;
  collectively(state_->comm, [&] { setByPath(next, path, value); });
  state_->takeKeys(next);
}

void ArraySolver::readXml(const char* path) {
  const Turn turn = takeTurn(running().comm);
  refuseIfAny(path == nullptr ? "the path is null" : "");
  state_->takeKeys(solverParameters(Pommel::readXml(path, state_->comm)));
}

void ArraySolver::setLabels(const Columns<const int>& labels) {
  const Turn turn = takeTurn(running().comm);
  std::vector<double> values;
  if (labels.values != nullptr) values.assign(labels.values, labels.values + labels.rows);
  state_->auxiliary.setVectors(
      "Field Labels", multiVectorOf(state_->map, {labels.rows, 1, values.data()}, "\"Field Labels\""));
  state_->discardSetUp();
}

void ArraySolver::setVectors(const char* name, const Columns<const double>& vectors) {
  const Turn turn = takeTurn(running().comm);
  const Comm& comm = state_->comm;
  refuseIfAny(name == nullptr ? "the name of the vectors is null" : "");
  std::string first = name;
  broadcast(comm, 0, first);
  refuseIfAny(first == name ? "" : "the name of the vectors differs between ranks");
  state_->auxiliary.setVectors(
      name, multiVectorOf(consecutiveMap(comm, vectors.rows), vectors, text('"', name, '"')));
  state_->discardSetUp();
}

void ArraySolver::setUp() {
  const Turn turn = takeTurn(running().comm);
  state_->withSolver([](const Solver&) {});
}

template <class Index>
void ArraySolver::rebuild(const Csr<Index>& csr) {
  const Turn turn = takeTurn(running().comm);
  Assembly next(state_->map, csr);
  state_->takeMatrix(next.matrix(csr.values, csr.length));
  state_->assembly = std::move(next);
}

void ArraySolver::rebuildValues(const double* values, std::int64_t length) {
  const Turn turn = takeTurn(running().comm);
  state_->takeMatrix(state_->assembly.matrix(values, length));
}

const Report& ArraySolver::solve(const Columns<const double>& b, const Columns<double>& x,
                                 const Request& request) {
  const Turn turn = takeTurn(running().comm);
  State& state = *state_;
  const bool transposed = onAnyRank(state.comm, request.transposed);
  refuseIfAny(transposed == request.transposed ? "" : "only some ranks solve with the transpose");
  refuseIfAny(b.count == x.count ? "" : text("b has ", b.count, " columns, but x has ", x.count));
  const RCP<ThyraVectors> right = asThyra(RCP<const MultiVector>(multiVectorOf(state.map, b, "b")));
  const RCP<const MultiVector> solution =
      multiVectorOf(state.map, {x.rows, x.count, x.values}, "the guess x");
  const RCP<ThyraVectors> left = asThyra(solution);
  const Solver::Limits limits{
      request.tolerance.value_or(state.settings.get<double>("Tolerance")),
      request.maximumIterations.value_or(state.settings.get<int>("Maximum Iterations"))};
  // The solve may move on to another method.
  state.preconditioner.reset();
  state.withSolver([&](Solver& solver) {
    transposed ? solver.solveTransposed(*right, *left, limits) : solver.solve(*right, *left, limits);
  });
  copyColumns(*solution, x.values);
  return report();
}

void ArraySolver::precondition(const Columns<double>& x, bool transposed) {
  const Turn turn = takeTurn(running().comm);
  const RCP<MultiVector> input = multiVectorOf(state_->map, {x.rows, x.count, x.values}, "the vector");
  MultiVector output(state_->map, x.count);
  state_->withSolver([&](Solver& solver) {
    if (state_->preconditioner.is_null()) state_->preconditioner = solver.preconditioner();
    state_->preconditioner->apply(*input, output, transposed ? Teuchos::TRANS : Teuchos::NO_TRANS);
  });
  copyColumns(output, x.values);
}

const Report& ArraySolver::report() const {
  if (!state_->solver) throw Error("there is no report before a set-up or a solve");
  return state_->solver->report();
}

template ArraySolver::ArraySolver(MPI_Comm, const Csr<std::int32_t>&);
template ArraySolver::ArraySolver(MPI_Comm, const Csr<std::int64_t>&);
template void ArraySolver::rebuild(const Csr<std::int32_t>&);
template void ArraySolver::rebuild(const Csr<std::int64_t>&);

}  // namespace Pommel::Plain
