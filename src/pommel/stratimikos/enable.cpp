#include "pommel/stratimikos/enable.hpp"

#include <Teko_StratimikosFactory.hpp>

#include "pommel/inverse/stratimikos.hpp"
#include "pommel/solver/parameters.hpp"
#include "pommel/stratimikos/solver_type.hpp"
#include "pommel/structure/fields.hpp"
#include "pommel/teko/factories.hpp"

namespace Pommel {
namespace {

using Builder = Stratimikos::DefaultLinearSolverBuilder;

/// Teko as Stratimikos knows it, except that Pommel's errors keep their message.
class TekoFactory : public Teko::StratimikosFactory {
 public:
  TekoFactory(const RCP<Builder>& builder, const RCP<Teko::RequestHandler>& handler)
      : StratimikosFactory(builder, handler) {}

  /// Teko ignores its "Strided Blocking" for Tpetra, so the key goes to the outermost method, if that is
  /// Pommel's.
  void setParameterList(const RCP<ParameterList>& list) override {
    const std::string stride = wordOr(*list, stridedBlockingKey);
    const std::string label = wordOr(*list, "Inverse Type");
    const std::string type = wordOr(sublistOrEmpty(sublistOrEmpty(*list, libraryKey), label), "Type");
    if (stride.empty() || stride == "1" || type.rfind("Pommel", 0) != 0 || findInnerType(type) != nullptr)
      return StratimikosFactory::setParameterList(list);
    const auto copy = make<ParameterList>(*list);
    copy->sublist(libraryKey).sublist(label).get(stridedBlockingKey, stride);
    StratimikosFactory::setParameterList(copy);
  }

  void initializePrec(const RCP<const Thyra::LinearOpSourceBase<double>>& source,
                      Thyra::PreconditionerBase<double>* preconditioner,
                      Thyra::ESupportSolveUse use) const override {
    keepingErrorMessage([&] { StratimikosFactory::initializePrec(source, preconditioner, use); });
  }
};

/// What the builder calls for a new factory.
template <class Product>
class Recipe : public Teuchos::AbstractFactory<Product> {
 public:
  explicit Recipe(std::function<RCP<Product>()> create) : create_(std::move(create)) {}
  RCP<Product> create() const override { return create_(); }

 private:
  std::function<RCP<Product>()> create_;
};

}  // namespace

void enable(Builder& builder, const RCP<Teko::RequestHandler>& handler) {
  registerTekoTypes();
  // Teko works with a copy of the builder, so the inner solvers come first.
  addInnerSolvers(builder);
  const bool hasSolver =
      builder.getValidParameters()->sublist("Linear Solver Types").isParameter(solverTypeName);
  if (!hasPreconditioner(builder, "Teko")) {
    const auto create = [copy = make<Builder>(builder), handler] { return make<TekoFactory>(copy, handler); };
    builder.setPreconditioningStrategyFactory(make<Recipe<Thyra::PreconditionerFactoryBase<double>>>(create),
                                              "Teko");
  }
  if (!hasSolver) {
    const auto create = [handler] { return solverTypeFactory(handler); };
    builder.setLinearSolveStrategyFactory(make<Recipe<Thyra::LinearOpWithSolveFactoryBase<double>>>(create),
                                          solverTypeName);
  }
}

}  // namespace Pommel
