#pragma once

#include <optional>

#include "pommel/solver/level_matrix.hpp"
#include "pommel/structure/system.hpp"

namespace Pommel {

/// The regions of each constraint field that are almost cut off, and a correction of their levels.
///
/// A constant on such a region changes the residual so little that neither an iteration nor P⁻¹·r shows its
/// error. Let K = [A G; −B C], let D hold A's pivots, and let Z have a column of ones for each region. Then
///
///     δ = (Zᵀ·(C + B·D⁻¹·G)·Z)⁻¹·Zᵀ·r₂,      x₁ −= D⁻¹·G·Z·δ,      x₂ += Z·δ
///
/// makes the constraints hold in the sum over each region. G·Z is zero but on the weak links, where D is a
/// fair model of A. All members are collective. The first call finds the regions, by one pass over G.
class WeakLinks {
 public:
  explicit WeakLinks(const System& system) : system_(system) {}

  /// Whether there is a level to correct.
  bool exist() const { return !found().fields.empty(); }
  /// Whether there are weak links whose slow modes are not such levels, as where each unknown has its own
  /// unit.
  bool leaveDoubt() const { return found().doubt; }

  /// Adds the correction to x, an approximation of K⁻¹·b.
  void correct(const ConstVector& b, const Vector& x) const;
  /// `inverse`, followed by the correction. An iteration with it must start from a corrected x.
  OperatorPtr after(const OperatorPtr& inverse) const;

 private:
  struct Field {
    int index;
    int parent;
    int regionCount;
    /// The region of each local unknown, or −1.
    Buffer<int> labels;
    /// The factors on the field's rows that make B the transpose of G.
    Values balance;
    Vector inversePivots;
    LevelMatrix levels;
    Vector work;
    Vector response;

    /// Zᵀ·work
    Values sums(const Comm& comm) const;
  };
  struct Findings {
    std::vector<Field> fields;
    bool doubt = false;
  };

  const Findings& found() const;
  void examine(int field, int parent, Findings& findings) const;

  const System& system_;
  mutable std::optional<Findings> found_;
};

}  // namespace Pommel
