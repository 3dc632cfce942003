#include "pommel/inverse/teko_inverse.hpp"

#include <MueLu_MasterList.hpp>
#include <Teko_BlockPreconditionerFactory.hpp>
#include <Teko_InverseLibrary.hpp>
#include <Teko_PreconditionerInverseFactory.hpp>

#include "pommel/base/work.hpp"
#include "pommel/interop/tpetra.hpp"
#include "pommel/parallel/channel.hpp"

namespace Pommel {
namespace {

/// How long a rank whose inner solver failed waits for the others, whose own set-up may just take longer.
constexpr double patienceSeconds = 120;

/// Stratimikos's own entries do, which would hide Pommel's. That for MueLu is empty in older versions.
bool spellsOutDefaults(const std::string& type, const ParameterList& settings) {
  if (type != "MueLu") return (type == "Belos" || type == "Ifpack2") && settings.isSublist("VerboseObject");
  const ParameterList& all = *MueLu::MasterList::List();
  return std::all_of(all.begin(), all.end(),
                     [&](const auto& item) { return settings.isParameter(item.first); });
}

/// Teko has no accessor for its labels and types.
class OpenLibrary : public Teko::InverseLibrary {
 public:
  explicit OpenLibrary(const Teko::InverseLibrary& library) : Teko::InverseLibrary(library) {}

  std::vector<std::string> types() const {
    std::vector<std::string> names = blockValidPrecond_;
    names.insert(names.end(), stratValidPrecond_.begin(), stratValidPrecond_.end());
    names.insert(names.end(), stratValidSolver_.begin(), stratValidSolver_.end());
    return names;
  }

  ParameterList entries() const {
    ParameterList result;
    const auto add = [&](const std::string& label, const std::string& type, const ParameterList& settings) {
      const bool predefined = label == type && spellsOutDefaults(type, settings);
      result.sublist(label).setParameters(predefined ? ParameterList() : settings).set("Type", type);
    };
    for (const auto& [label, list] : stratSolver_) {
      const auto& type = list->get<std::string>("Linear Solver Type");
      add(label, type, list->sublist("Linear Solver Types").sublist(type));
    }
    for (const auto& [label, list] : stratPrecond_) {
      const auto& type = list->get<std::string>("Preconditioner Type");
      add(label, type, list->sublist("Preconditioner Types").sublist(type));
    }
    for (const auto& [label, list] : blockPrecond_) {
      add(label, list->get<std::string>("Preconditioner Type"), list->sublist("Preconditioner Settings"));
    }
    return result;
  }
};

class TekoInverse : public Inverse {
 public:
  TekoInverse(const Teko::InverseLibrary& library, const ParameterList& entry, const Layout& layout)
      : Inverse(entry.get<std::string>("Type"), layout), library_(library) {
    const std::string label = "Pommel inner solver";
    ParameterList entries;
    entries.sublist(label) = entry;
    addEntries(library_, entries);
    reporting([&] { factory_ = library_.getInverseFactory(label); });
    const auto* wrapper = dynamic_cast<const Teko::PreconditionerInverseFactory*>(factory_.get());
    const auto* inner = wrapper != nullptr ? wrapper->getPrecFactory().get() : nullptr;
    blocked_ = dynamic_cast<const Teko::BlockPreconditionerFactory*>(inner) != nullptr;
    // Any other solver iterates, and a Teko preconditioner may hold one.
    linear_ = isDirect() ||
              (inner != nullptr && dynamic_cast<const Teko::PreconditionerFactory*>(inner) == nullptr);
  }

  /// Builds afresh: MueLu and Ifpack2 reuse only what belongs to the same Tpetra matrix object.
  void refresh(const BlockMatrixPtr& a) override {
    const bool ours = description().rfind("Pommel", 0) == 0;
    const ThyraOperator matrix = toThyra(*a, blocked_ && !(ours && a->fieldCount() == 1));
    reporting([&] { inverse_ = factory_->buildInverse(matrix); });
    x_ = makeThyraVectors(matrix->range(), 1);
    y_ = makeThyraVectors(matrix->domain(), 1);
    proven_ = false;
    // The work of another library's solver is unknown, and taken to be that of a multigrid cycle.
    constexpr double productsPerCycle = 5;
    work_ = productsPerCycle * static_cast<double>(a->globalEntryCount()) / comm()->getSize();
  }

  /// MueLu's Thyra operator ignores alpha and beta, and takes only multivectors, so it gets nothing else.
  void act(const ConstVector& x, const Vector& y) const override {
    noteWork(work_);
    writeOwnRows(*x_, 0, rows(), 1, x, 0);
    y_->assign(0);
    const auto apply = [&] { inverse_->apply(Thyra::NOTRANS, *x_, y_.ptr(), 1, 0); };
    // A solver that cannot run fails at once, so later calls need not spend a reduction on agreeing.
    proven_ ? apply() : reporting(apply);
    proven_ = true;
    readOwnRows(*y_, 0, rows(), y);
  }

  bool isLinear() const override { return linear_; }
  double factoredRows() const override { return isDirect() ? static_cast<double>(rows().globalSize()) : 0; }

 private:
  bool isDirect() const { return description() == "Amesos2"; }

  template <class Work>
  void reporting(const Work& work) const {
    // The channel must be open before the ranks can part ways.
    if (comm()->getSize() > 1) privateComm(comm());
    std::string problem;
    try {
      work();
    } catch (const std::exception& error) {
      problem = text("the inner solver \"", description(), "\" failed: ", error.what());
    }
    throwIfAnyOrAbort(comm(), problem, patienceSeconds);
  }

  /// Teko's factories point to their library without owning it.
  OpenLibrary library_;
  RCP<Teko::InverseFactory> factory_;
  bool blocked_ = false;
  bool linear_ = false;
  mutable bool proven_ = false;
  double work_ = 0;
  ThyraOperator inverse_;
  RCP<ThyraVectors> x_;
  RCP<ThyraVectors> y_;
};

}  // namespace

RCP<Inverse> tekoInverse(const RCP<Teko::InverseLibrary>& library, const ParameterList& entry,
                         const BlockMatrixPtr& a) {
  const auto inverse = make<TekoInverse>(*library, entry, a->rows());
  inverse->refresh(a);
  return inverse;
}

void addEntries(Teko::InverseLibrary& library, const ParameterList& entries) {
  const std::vector<std::string> types = OpenLibrary(library).types();
  for (auto item = entries.begin(); item != entries.end(); ++item) {
    const std::string& label = entries.name(item);
    const std::string owner = text("the inverse \"", label, "\"");
    const std::string type =
        typeOf(entries.isSublist(label) ? entries.sublist(label) : ParameterList(), owner);
    if (std::find(types.begin(), types.end(), type) == types.end())
      throw Error(unknownName("inverse type", type, types));
    library.addInverse(label, entries.sublist(label));
  }
}

ParameterList entriesOf(const Teko::InverseLibrary& library) { return OpenLibrary(library).entries(); }

}  // namespace Pommel
