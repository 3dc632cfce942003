#include "pommel/solver/auxiliary.hpp"

#include <Teko_RequestHandler.hpp>
#include <map>

#include "pommel/interop/tpetra.hpp"

namespace Pommel {
namespace {

template <class Data>
class Table : public Teko::RequestCallback<Data> {
 public:
  explicit Table(std::vector<std::string> names) : names_(std::move(names)) {}

  void set(const std::string& kind, const std::string& name, const Data& data) {
    if (std::find(names_.begin(), names_.end(), name) == names_.end())
      throw Error(unknownName(kind, name, names_));
    items_[name] = data;
  }
  bool handlesRequest(const Teko::RequestMesg& message) override {
    return items_.count(message.getName()) > 0;
  }
  Data request(const Teko::RequestMesg& message) override { return items_.at(message.getName()); }
  void preRequest(const Teko::RequestMesg& /*message*/) override {}

 private:
  std::vector<std::string> names_;
  std::map<std::string, Data> items_;
};

}  // namespace

struct Auxiliary::Callbacks {
  RCP<Table<ThyraOperator>> matrices = make<Table<ThyraOperator>>(std::vector<std::string>{
      "Pressure Mass Matrix", "Schur Complement", "Velocity Mass Matrix", "Mass Matrix", "Discrete Gradient",
      "PCD Operator", "Pressure Laplace Operator"});
  RCP<Table<RCP<ThyraVectors>>> vectors = make<Table<RCP<ThyraVectors>>>(
      std::vector<std::string>{"Coordinates", "Near Null Space", "Null Space", "Field Labels"});
};

Auxiliary::Auxiliary() : callbacks_(std::make_shared<Callbacks>()), handler_(make<Teko::RequestHandler>()) {
  handler_->addRequestCallback(callbacks_->matrices);
  handler_->addRequestCallback(callbacks_->vectors);
}

Auxiliary& Auxiliary::setMatrix(const std::string& name, const RCP<const CrsMatrix>& matrix) {
  callbacks_->matrices->set("auxiliary matrix", name, matrix.is_null() ? ThyraOperator() : asThyra(matrix));
  return *this;
}

Auxiliary& Auxiliary::setVectors(const std::string& name, const RCP<const MultiVector>& vectors) {
  callbacks_->vectors->set("auxiliary vector", name,
                           vectors.is_null() ? RCP<ThyraVectors>() : asThyra(vectors));
  return *this;
}

}  // namespace Pommel
