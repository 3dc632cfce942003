#include "pommel/teko/factories.hpp"

#include <Teko_BlockPreconditionerFactory.hpp>
#include <Teko_InverseLibrary.hpp>
#include <Teko_RequestHandler.hpp>

#include "pommel/base/turn.hpp"
#include "pommel/interop/tpetra.hpp"
#include "pommel/interop/unwrap.hpp"
#include "pommel/inverse/stratimikos.hpp"
#include "pommel/inverse/teko_inverse.hpp"
#include "pommel/preconditioner/preconditioner.hpp"
#include "pommel/preconditioner/printer.hpp"
#include "pommel/preconditioner/user_operator.hpp"
#include "pommel/settings/agreement.hpp"

namespace Pommel {
namespace {

/// What Teko keeps for one operator between `buildInverse` and `rebuildInverse`.
struct State : Teko::BlockPreconditionerState {
  std::unique_ptr<Preconditioner> preconditioner;
  RCP<Inverse> inner;
  ReportPrinter printer;
};

thread_local std::string latestError;

Teko::LinearOp notingError(const std::function<Teko::LinearOp()>& build) {
  try {
    return build();
  } catch (const std::exception& error) {
    latestError = error.what();
    throw;
  }
}

template <class Data>
void announce(const Teko::RequestHandler& handler, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    try {
      handler.preRequest<Data>(name);
    } catch (const std::runtime_error& error) {
      // All of the data is optional, and Teko has no other way to tell that no callback answers.
      if (std::string(error.what()).find("could not find appropriate callback") == std::string::npos) throw;
    }
  }
}

/// Reads and checks the settings of one library entry.
template <class Base>
class Factory : public Base {
 public:
  explicit Factory(std::string type) : type_(std::move(type)) {}

  std::string description() const override { return type_; }
  RCP<Teko::PreconditionerState> buildPreconditionerState() const override { return make<State>(); }
  bool isCompatible(const Thyra::LinearOpSourceBase<double>& /*source*/) const override { return true; }

  void initializeFromParameterList(const ParameterList& settings) override {
    list_ = settings;
    list_.set("Type", type_);
    // Teko's pointer to the library does not own it, so we keep a copy.
    const RCP<const Teko::InverseLibrary> theirs = this->getInverseLibrary();
    const auto copy = make<Teko::InverseLibrary>(*theirs);
    library_.emplace(entriesOf(*copy), [copy] { return copy; });
  }

 protected:
  const ParameterList& list() const { return list_; }
  const Library& library() const { return library_.value(); }

 private:
  std::string type_;
  ParameterList list_;
  std::optional<Library> library_;
};

class MethodFactory : public Factory<Teko::BlockPreconditionerFactory> {
 public:
  using Factory::Factory;

  void initializeFromParameterList(const ParameterList& settings) override {
    Factory::initializeFromParameterList(settings);
    announceRequests(getRequestHandler(), settings);
  }

  Teko::LinearOp buildPreconditionerOperator(Teko::BlockedLinearOp& k,
                                             Teko::BlockPreconditionerState& state) const override {
    Teko::LinearOp whole = k;
    return buildPreconditionerOperator(whole, state);
  }

  /// The base class would crash on a flat matrix.
  Teko::LinearOp buildPreconditionerOperator(Teko::LinearOp& k,
                                             Teko::PreconditionerState& state) const override {
    return notingError([&] { return build(k, dynamic_cast<State&>(state)); });
  }

 private:
  Teko::LinearOp build(const Teko::LinearOp& k, State& state) const {
    std::unique_ptr<Preconditioner>& preconditioner = state.preconditioner;
    const bool first = !preconditioner;
    const Comm comm = layoutOf(k->range()).comm();
    const Turn turn = takeTurn(comm);
    if (first) {
      collectively(comm, [&] { Preconditioner::validate(list(), library()); });
      requireSameOnAllRanks(list(), comm);
      preconditioner = std::make_unique<Preconditioner>(
          k, list(), library(), Requests(getRequestHandler(), comm), Iteration::Gmres);
    } else {
      preconditioner->rebuild(k);
    }
    preconditioner->settle();
    Report report;
    preconditioner->describe(report);
    report.krylov = "the application's iteration";
    state.printer.print(report, preconditioner->settings().word("Verbosity"), preconditioner->system().comm(),
                        *getOStream());
    // The application's own solver allocates next, and cannot use the arena.
    if (first) arena::trim();
    return preconditioner->inUserOrder();
  }
};

class InnerFactory : public Factory<Teko::PreconditionerFactory> {
 public:
  using Factory::Factory;

  Teko::LinearOp buildPreconditionerOperator(Teko::LinearOp& a,
                                             Teko::PreconditionerState& state) const override {
    return notingError([&] { return build(a, dynamic_cast<State&>(state).inner); });
  }

 private:
  Teko::LinearOp build(const Teko::LinearOp& a, RCP<Inverse>& inner) const {
    const Turn turn = takeTurn(layoutOf(a->range()).comm());
    const BlockMatrixPtr blocks = isBlocked(a) ? copyOfBlocks(a) : singleBlock(copyOf(a));
    if (!inner.is_null() && inner->rows() == blocks->rows()) {
      inner->refresh(blocks);
    } else {
      if (list().isType<std::string>("Use Preconditioner"))
        library().check(list().get<std::string>("Use Preconditioner"));
      inner = library().invert(list(), blocks);
    }
    return userOperator(inner, nullptr, a->range(), a->domain());
  }
};

template <class Made>
class Maker : public Teko::Cloneable, public Made {
 public:
  explicit Maker(const std::string& type) : Made(type), name_(type) {}
  RCP<Teko::Cloneable> clone() const override { return make<Maker>(name_); }

 private:
  std::string name_;
};

}  // namespace

void registerTekoTypes() {
  for (const Method& method : methods()) {
    Teko::PreconditionerFactory::addPreconditionerFactory(method.type,
                                                          make<Maker<MethodFactory>>(method.type));
  }
  for (const InnerType& inner : innerTypes()) {
    Teko::PreconditionerFactory::addPreconditionerFactory(inner.type, make<Maker<InnerFactory>>(inner.type));
  }
}

void keepingErrorMessage(const std::function<void()>& work) {
  latestError.clear();
  try {
    work();
  } catch (const std::exception& error) {
    if (latestError.empty() || typeid(error) != typeid(std::exception)) throw;
    throw Error(latestError);
  }
}

void announceRequests(const RCP<Teko::RequestHandler>& handler, const ParameterList& settings) {
  if (handler.is_null()) return;
  announce<Teko::LinearOp>(*handler, {"Schur Complement", "Pressure Mass Matrix", "Velocity Mass Matrix",
                                      "Mass Matrix", "Discrete Gradient"});
  announce<Teko::MultiVector>(*handler, {"Coordinates", "Near Null Space", "Null Space", "Field Labels"});
  std::string schur = wordOr(settings, "Schur");
  for (char& letter : schur) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  if (schur == "PCD") announce<Teko::LinearOp>(*handler, {"PCD Operator", "Pressure Laplace Operator"});
}

Library standaloneLibrary(const ParameterList& entries, const RCP<Teko::RequestHandler>& handler) {
  return {entries, [entries, handler] {
            const auto builder = make<Stratimikos::DefaultLinearSolverBuilder>();
            registerTekoTypes();
            addInnerSolvers(*builder);
            const RCP<Teko::InverseLibrary> library = Teko::InverseLibrary::buildFromStratimikos(builder);
            library->setRequestHandler(handler);
            addEntries(*library, entries);
            return library;
          }};
}

}  // namespace Pommel
