#include "support/teko.hpp"

#include <Teko_InverseFactory.hpp>
#include <Teko_InverseLibrary.hpp>
#include <Teko_RequestHandler.hpp>
#include <Thyra_DefaultAddedLinearOp.hpp>
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultDiagonalLinearOp.hpp>
#include <Thyra_DefaultIdentityLinearOp.hpp>
#include <Thyra_DefaultMultipliedLinearOp.hpp>
#include <Thyra_DefaultScaledAdjointLinearOp.hpp>
#include <Thyra_DefaultZeroLinearOp.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_ProductVectorBase.hpp>
#include <Thyra_SpmdVectorBase.hpp>

#include "pommel/interop/tpetra.hpp"
#include "pommel/stratimikos/enable.hpp"

namespace Pommel::Test {
namespace {

using ThyraVector = RCP<Thyra::VectorBase<double>>;
using LocalData = std::vector<Teuchos::ArrayRCP<double>>;

void collectData(const ThyraVector& x, LocalData& data) {
  if (auto* product = dynamic_cast<Thyra::ProductVectorBase<double>*>(x.get())) {
    for (int i = 0; i < product->productSpace()->numBlocks(); ++i)
      collectData(product->getNonconstVectorBlock(i), data);
    return;
  }
  dynamic_cast<Thyra::SpmdVectorBase<double>&>(*x).getNonconstLocalData(Teuchos::outArg(data.emplace_back()));
}

/// Calls `visit(row, column, entry)` for this rank's entries.
template <class Visitor>
void forEachEntry(ThyraVectors& x, const FieldDistributions& fields, const Visitor& visit) {
  for (int j = 0; j < x.domain()->dim(); ++j) {
    const ThyraVector column = x.col(j);
    LocalData data;
    collectData(column, data);
    int offset = 0;
    for (std::size_t f = 0; f < fields.size(); offset += fields[f++].size()) {
      for (std::size_t i = 0; i < fields[f].own.size(); ++i)
        visit(offset + fields[f].own[i], j, data.at(f).get()[i]);
    }
  }
}

template <class Vectors>
RCP<Vectors> filled(const RCP<Vectors>& x, const FieldDistributions& fields, const Dense& values) {
  forEachEntry(*x, fields, [&](int i, int j, double& entry) { entry = values(i, j); });
  return x;
}

Dense gather(ThyraVectors& x, const FieldDistributions& fields) {
  Dense all(static_cast<int>(x.range()->dim()), static_cast<int>(x.domain()->dim()));
  forEachEntry(x, fields, [&](int i, int j, double& entry) { all(i, j) = entry; });
  sumAll(layoutOf(x.range()).comm(), all.values().data(), all.rows() * all.columns());
  return all;
}

class FailingCallback : public Teko::RequestCallback<LinearOp> {
 public:
  explicit FailingCallback(std::string message) : message_(std::move(message)) {}
  bool handlesRequest(const Teko::RequestMesg& /*request*/) override { return true; }
  void preRequest(const Teko::RequestMesg& /*request*/) override {}
  LinearOp request(const Teko::RequestMesg& /*request*/) override {
    if (rank() + 1 == rankCount()) throw std::runtime_error(message_);
    return {};
  }

 private:
  std::string message_;
};

}  // namespace

LinearOp matrixOp(const Sparse& a, const Distribution& rows, const Distribution& columns) {
  return asThyra(RCP<const CrsMatrix>(distribute(a, rows, columns)));
}

LinearOp zeroOp(const Distribution& rows, const Distribution& columns) {
  return Thyra::zero<double>(spaceOf(rows.map), spaceOf(columns.map));
}

LinearOp identityOp(const Distribution& both) { return Thyra::identity<double>(spaceOf(both.map)); }

LinearOp diagonalOp(const Dense& diagonal, const Distribution& both) {
  return Thyra::diagonal<double>(filled(Thyra::createMember(spaceOf(both.map)), {both}, diagonal));
}

LinearOp scaledOp(double factor, const LinearOp& a) { return Thyra::scale(factor, a); }
LinearOp adjointOp(const LinearOp& a) { return Thyra::adjoint(a); }
LinearOp sumOp(const LinearOp& a, const LinearOp& b) { return Thyra::add(a, b); }
LinearOp productOp(const LinearOp& a, const LinearOp& b, const LinearOp& c) {
  return Thyra::multiply(a, b, c);
}

LinearOp blockedOp(const std::vector<std::vector<LinearOp>>& blocks) {
  const auto result = Thyra::defaultBlockedLinearOp<double>();
  const int rows = static_cast<int>(blocks.size());
  const int columns = static_cast<int>(blocks[0].size());
  result->beginBlockFill(rows, columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      if (!blocks[i][j].is_null()) result->setBlock(i, j, blocks[i][j]);
    }
  }
  result->endBlockFill();
  return result;
}

Dense applied(const LinearOp& a, const FieldDistributions& fields, const Dense& x, double alpha, double beta,
              const Dense& y) {
  const auto result = filled(Thyra::createMembers(a->range(), x.columns()), fields,
                             y.rows() > 0 ? y : Dense(x.rows(), x.columns(), NAN));
  a->apply(Thyra::NOTRANS, *filled(Thyra::createMembers(a->domain(), x.columns()), fields, x), result.ptr(),
           alpha, beta);
  return gather(*result, fields);
}

Dense appliedToVector(const LinearOp& a, const FieldDistributions& fields, const Dense& x) {
  const ThyraVector result = Thyra::createMember(a->range());
  a->apply(Thyra::NOTRANS, *filled(Thyra::createMember(a->domain()), fields, x), result.ptr(), 1, 0);
  return gather(*result, fields);
}

struct TekoInverse::State {
  RCP<Teko::InverseLibrary> library;
  RCP<Teko::InverseFactory> factory;
  Teko::InverseLinearOp inverse;
};

TekoInverse::TekoInverse(const ParameterList& library, const LinearOp& k, const Solver::Handler& handler)
    : state_(std::make_shared<State>()) {
  // A builder takes longer to fill than most tests take to run.
  static const auto builder = make<Stratimikos::DefaultLinearSolverBuilder>();
  enable(*builder);
  state_->library = Teko::InverseLibrary::buildFromParameterList(library, builder);
  state_->library->setRequestHandler(handler);
  state_->factory = state_->library->getInverseFactory("Main");
  // The free function of this name prints an exception, and throws a bare one.
  state_->inverse = state_->factory->buildInverse(k);
}

void TekoInverse::rebuild(const LinearOp& k) { Teko::rebuildInverse(*state_->factory, k, state_->inverse); }

LinearOp TekoInverse::op() const { return state_->inverse; }

StratimikosResult solveWithStratimikos(const ParameterList& list, const LinearOp& k,
                                       const FieldDistributions& fields, const Dense& b) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  enable(builder);
  builder.setParameterList(make<ParameterList>(list));
  const auto factory = builder.createLinearSolveStrategy("");
  factory->setVerbLevel(Teuchos::VERB_NONE);
  const auto x = filled(Thyra::createMembers(k->domain(), b.columns()), fields, 0 * b);
  const auto status =
      Thyra::linearOpWithSolve(*factory, k)
          ->solve(Thyra::NOTRANS, *filled(Thyra::createMembers(k->range(), b.columns()), fields, b), x.ptr());
  return {gather(*x, fields), status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED,
          status.extraParameters->get<int>("Belos/Iteration Count")};
}

Solver::Handler failingHandler(const std::string& message) {
  auto handler = make<Teko::RequestHandler>();
  handler->addRequestCallback(make<FailingCallback>(message));
  return handler;
}

}  // namespace Pommel::Test
