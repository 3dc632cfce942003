#pragma once

#include "pommel/structure/system.hpp"

namespace Pommel {

/// What a residual must meet: the tolerance in the user's norm, and a like one in natural units, which no
/// scaling of rows or columns changes. Neither target is held below what rounding allows.
///
/// All members that take a vector are collective.
class StoppingTest {
 public:
  /// `userSize` is the norm of the user's right-hand side, and b the one that is iterated on.
  StoppingTest(const System& system, const ConstVector& b, double userSize, double tolerance);

  struct Sizes {
    double user;
    double natural;
  };
  Sizes sizesOf(const ConstVector& r) const;

  /// At most the tolerance if both targets are met.
  double measure(const Sizes& r) const {
    return std::max(userMeasure(r.user), tolerance_ * (r.natural / naturalTarget()));
  }
  double userMeasure(double residual) const { return tolerance_ * (residual / userTarget()); }
  bool isMet(const Sizes& r) const { return measure(r) <= tolerance_; }
  double tolerance() const { return tolerance_; }

  /// Takes the rounding errors of K·x into account.
  void noteSolution(const ConstVector& x);
  /// What those errors alone leave of the relative residual in the user's norm.
  double userRounding() const { return rounding_.user / userSize_; }
  /// Whether an iteration could gain nothing more.
  bool isAtRounding(const Sizes& r) const;
  /// Whether rounding alone explains a residual of this size in the user's norm.
  bool explainsUserResidual(double residual) const;
  /// Whether the residual is small in natural units, by the tolerance or by rounding.
  bool isNaturallySmall(const Sizes& r) const;
  /// Whether x is so much larger than b that it may be mostly a null vector.
  bool suggestsDrift() const;

  /// Whether x, with this residual, is a better start than zero.
  bool isUsefulStart(const ConstVector& x, const Sizes& r) const;

  /// Asks for at most this in natural units, and returns whether that is less than before.
  bool tighten(double natural) { return std::exchange(natural_, std::min(natural_, natural)) > natural; }
  /// Asks for the tolerance itself in natural units, without the slack that spares a well-scaled system.
  void dropSlack() { tighten(tolerance_ * rhs_.natural); }

 private:
  double userTarget() const;
  double naturalTarget() const;

  const System& system_;
  ConstVector b_;
  Vector work_;
  double userSize_;
  double tolerance_;
  Sizes rhs_;
  Sizes rounding_;
  double firstNatural_;
  double natural_;
};

}  // namespace Pommel
