#pragma once

#include <Thyra_LinearOpBase.hpp>
#include <Thyra_VectorSpaceBase.hpp>
#include <string>
#include <vector>

#include "pommel/kernels/vector.hpp"

namespace Pommel {

class Operator;
using OperatorPtr = RCP<const Operator>;
using ThyraOperator = RCP<const Thyra::LinearOpBase<double>>;
using ThyraSpace = RCP<const Thyra::VectorSpaceBase<double>>;

/// A Thyra operator with a direct entry for one vector.
///
/// Thyra's `apply` is implemented here once, for any alpha, beta and number of columns. Only its first call
/// spends a reduction on checking the vectors. Pommel's operators call each other through `act`, which
/// allocates nothing. One operator serves one thread at a time.
class Operator : public Thyra::LinearOpBase<double> {
 public:
  /// y = this·x. The two vectors must not overlap. Collective.
  virtual void act(const ConstVector& x, const Vector& y) const = 0;
  /// The same, and image = k·y. A preconditioner for k may have computed a part of that on its way.
  virtual void actAndMultiply(const Operator& k, const ConstVector& x, const Vector& y,
                              const Vector& image) const {
    act(x, y);
    k.act(y, image);
  }

  const Layout& rows() const { return rows_; }
  const Layout& columns() const { return columns_; }
  const Comm& comm() const { return rows_.comm(); }

  /// False if an inner iteration makes the result depend nonlinearly on x.
  virtual bool isLinear() const;
  /// Appends what went wrong in inner solves since they were built.
  virtual void collectWarnings(std::vector<std::string>& warnings) const;
  /// The rows, on all ranks together, that this operator and its parts gave to a sparse factorisation.
  virtual double factoredRows() const;
  /// The solvers that it uses, each with its role.
  const std::vector<std::pair<std::string, OperatorPtr>>& parts() const { return parts_; }
  /// This operator and its parts, one to a line.
  std::string tree(const std::string& indent = "") const;

  std::string description() const override { return label_; }
  ThyraSpace range() const override;
  ThyraSpace domain() const override;

 protected:
  Operator(std::string label, Layout rows, Layout columns);
  Operator(std::string label, const Layout& layout) : Operator(std::move(label), layout, layout) {}

  void relabel(std::string label) { label_ = std::move(label); }
  /// Lists `part` in the tree, and makes this operator answer for its linearity and warnings.
  void addPart(std::string role, const OperatorPtr& part) { parts_.emplace_back(std::move(role), part); }
  void clearParts() { parts_.clear(); }

  bool opSupportedImpl(Thyra::EOpTransp mode) const override;
  void applyImpl(Thyra::EOpTransp mode, const Thyra::MultiVectorBase<double>& x,
                 const Teuchos::Ptr<Thyra::MultiVectorBase<double>>& y, double alpha,
                 double beta) const override;

 private:
  std::string label_;
  Layout rows_;
  Layout columns_;
  std::vector<std::pair<std::string, OperatorPtr>> parts_;
  mutable ThyraSpace range_;
  mutable ThyraSpace domain_;
  mutable bool checked_ = false;
  mutable Vector input_;
  mutable Vector output_;
};

template <class T, class... Arguments>
RCP<T> make(Arguments&&... arguments) {
  return Teuchos::rcp(new T(std::forward<Arguments>(arguments)...));
}

}  // namespace Pommel
