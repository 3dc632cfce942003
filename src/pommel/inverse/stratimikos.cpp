// The one file with MueLu's and Ifpack2's headers, which are slow to compile.
#include "pommel/inverse/stratimikos.hpp"

#include <Trilinos_version.h>

#include <Stratimikos_MueLuHelpers.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>

#include "pommel/base/types.hpp"
#include "pommel/inverse/klu2_repair.hpp"

namespace Pommel {

bool hasPreconditioner(const Stratimikos::DefaultLinearSolverBuilder& builder, const std::string& name) {
  return builder.getValidParameters()->sublist("Preconditioner Types").isParameter(name);
}

void addInnerSolvers(Stratimikos::DefaultLinearSolverBuilder& builder) {
  linkRepairedKlu2();
  const auto add = [&](const std::string& name, auto factory) {
    if (!hasPreconditioner(builder, name)) builder.setPreconditioningStrategyFactory(factory, name);
  };
  // The factories are named directly, since the template parameters of enableMueLu differ between versions.
  using Base = Thyra::PreconditionerFactoryBase<Scalar>;
  using Teuchos::abstractFactoryStd;
  add("Ifpack2", abstractFactoryStd<Base, Thyra::Ifpack2PreconditionerFactory<CrsMatrix>>());
  add("MueLu",
      abstractFactoryStd<Base,
                         Thyra::MueLuPreconditionerFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node>>());
  add("MueLuRefMaxwell",
      abstractFactoryStd<
          Base, Thyra::MueLuRefMaxwellPreconditionerFactory<Scalar, LocalOrdinal, GlobalOrdinal, Node>>());
}

}  // namespace Pommel
