#include "pommel/preconditioner/transposition.hpp"

#include <Teko_RequestHandler.hpp>
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_DefaultScaledAdjointLinearOp.hpp>

#include "pommel/operators/thyra_vectors.hpp"

namespace Pommel {
namespace {

/// Assembly and the two products leave a symmetric matrix unsymmetric by some 1e-16, in natural units.
constexpr double mirrorRounding = 1e-13;

template <class Data>
class Relay : public Teko::RequestCallback<Data> {
 public:
  explicit Relay(const RCP<Teko::RequestHandler>& handler) : handler_(handler) {}

  /// The null vectors of K are not those of its transpose.
  bool handlesRequest(const Teko::RequestMesg& message) override { return message.getName() != "Null Space"; }
  void preRequest(const Teko::RequestMesg& /*message*/) override {}
  Data request(const Teko::RequestMesg& message) override {
    Data data = handler_->request<Data>(message);
    if constexpr (std::is_same_v<Data, ThyraOperator>) {
      if (!data.is_null() && (message.getName() == "Schur Complement" || message.getName() == "PCD Operator"))
        return transposeOf(data);
    }
    return data;
  }

 private:
  RCP<Teko::RequestHandler> handler_;
};

}  // namespace

std::optional<Vector> mirroringSigns(const System& system, const std::function<void(const Vector&)>& apply,
                                     const std::function<void(const Vector&)>& applyTranspose) {
  const BlockMatrix& k = *system.matrix();
  const Buffer<signed char>& rowSigns = system.form().rowSigns;
  const Vector own = copyToDevice(Values(rowSigns.begin(), rowSigns.end()));
  const std::vector<double> fieldSigns = alternatingSigns(k);
  for (int f = 1; f < k.fieldCount(); ++f) assign(k.part(own, f), fieldSigns[f], k.part(own, f));
  const Vector signs = makeVector(k.rows());
  system.exportSolution(own, signs);

  const Vector direct = makeVector(k.rows());
  const Vector mirror = makeVector(k.rows());
  multiplyEntries(own, system.units().columns, randomVector(k.rows(), 23));
  system.exportSolution(own, direct);
  multiplyEntries(mirror, signs, direct);
  applyTranspose(direct);
  apply(mirror);
  multiplyEntries(mirror, signs, mirror);
  combine(mirror, 1, mirror, -1, direct);

  // Row by row, so that a penalty's row hides no other.
  const Vector gap = makeVector(k.rows());
  system.importSolution(mirror, gap);
  system.importSolution(direct, own);
  multiplyEntries(gap, system.units().rows, gap);
  multiplyEntries(own, system.units().rows, own);
  const auto gaps = onHost(gap);
  const auto sizes = onHost(own);
  bool alike = true;
  for (int i = 0; i < length(gap); ++i)
    alike = alike && std::abs(gaps(i)) <= mirrorRounding * (1 + std::abs(sizes(i)));
  return onEveryRank(k.comm(), alike) ? std::optional(signs) : std::nullopt;
}

ThyraOperator transposeOf(const ThyraOperator& k) {
  const auto* blocked = dynamic_cast<const Thyra::BlockedLinearOpBase<double>*>(k.get());
  if (blocked == nullptr) return Thyra::transpose<double>(k);
  const auto result = Thyra::defaultBlockedLinearOp<double>();
  result->beginBlockFill(blocked->productDomain(), blocked->productRange());
  for (int i = 0; i < blocked->productRange()->numBlocks(); ++i) {
    for (int j = 0; j < blocked->productDomain()->numBlocks(); ++j) {
      if (!blocked->getBlock(i, j).is_null()) result->setBlock(j, i, transposeOf(blocked->getBlock(i, j)));
    }
  }
  result->endBlockFill();
  return result;
}

RCP<Teko::RequestHandler> handlerForTranspose(const RCP<Teko::RequestHandler>& handler) {
  if (handler.is_null()) return handler;
  auto result = make<Teko::RequestHandler>();
  result->addRequestCallback(make<Relay<ThyraOperator>>(handler));
  result->addRequestCallback(make<Relay<RCP<ThyraVectors>>>(handler));
  return result;
}

}  // namespace Pommel
