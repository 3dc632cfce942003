#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pommel/gallery/flow.hpp"
#include "pommel/gallery/numbering.hpp"
#include "pommel/io/assembly.hpp"

namespace Pommel::Gallery {

/// Collects one matrix row.
class Row {
 public:
  Row(const Numbering& numbering, std::vector<IO::Entry>& entries)
      : numbering_(numbering), entries_(entries) {}

  /// Sets an entry, unless its column is eliminated or it is zero. `magnitude` is the size of the terms
  /// that were summed to give `value`: it tells a small entry from what cancellation leaves.
  void set(const Site& column, double value, double magnitude = 0) {
    constexpr double rounding = 1e-13;
    if (std::abs(value) > rounding * magnitude && numbering_.contains(column)) {
      entries_.push_back({numbering_.id(column), value});
    }
  }

  /// Moves a coefficient times a known boundary value to the right-hand side.
  void eliminate(double product) { boundaryLoad_ -= product; }
  double boundaryLoad() const { return boundaryLoad_; }

 private:
  const Numbering& numbering_;
  std::vector<IO::Entry>& entries_;
  double boundaryLoad_ = 0;
};

using Stencil = std::function<void(const Site&, Row&)>;

struct AuxiliaryMatrix {
  std::string name;
  int rowField;
  int columnField;
  Stencil stencil;
};

/// A problem, as functions of one unknown. They may be asked only about those that this rank owns.
class Discretisation {
 public:
  explicit Discretisation(Numbering numbering) : numbering_(std::move(numbering)) {}
  virtual ~Discretisation() = default;

  const Numbering& numbering() const { return numbering_; }
  virtual void stencil(const Site& site, Row& row) const = 0;
  /// The right-hand side, without the eliminated boundary values.
  virtual double load(const Site& /*site*/) const { return 0; }
  /// The solution of the differential equation, if `hasExactSolution`.
  virtual double exact(const Site& /*site*/) const { return 0; }
  virtual bool hasExactSolution() const { return false; }
  virtual std::vector<AuxiliaryMatrix> auxiliaryMatrices() const { return {}; }
  /// The position of an unknown of the last field, if `hasNodes`.
  virtual Point nodePosition(const Site& /*site*/) const { return {}; }
  virtual bool hasNodes() const { return false; }

 private:
  Numbering numbering_;
};

enum class Shape { arrow, chain };

std::unique_ptr<Discretisation> kroneckerStokes(Shape shape, int points, double viscosity, const Comm& comm);
std::unique_ptr<Discretisation> nedelecMaxwell(int cells, bool manufactured, const Comm& comm);
std::unique_ptr<Discretisation> staggeredFlow(const Flow& flow, int cells, const Comm& comm);
std::unique_ptr<Discretisation> taylorHoodFlow(const Flow& flow, int cells, const Comm& comm);

}  // namespace Pommel::Gallery
