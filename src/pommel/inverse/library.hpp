#pragma once

#include <functional>

#include "pommel/settings/settings.hpp"
#include "pommel/sparse/inverse.hpp"

namespace Teko {
class InverseLibrary;
}

namespace Pommel {

/// Teko's "Inverse Factory Library": inner solvers by label.
///
/// Pommel's own inner types are built here directly. All others are built by Teko, with Pommel's defaults
/// for MueLu and Ifpack2 under the user's settings. A type's name also serves as a label.
class Library {
 public:
  using TekoSource = std::function<RCP<Teko::InverseLibrary>()>;

  /// `entries` has a sublist with a "Type" for each label. `teko` gives a Teko library with those labels.
  Library(const ParameterList& entries, TekoSource teko) : entries_(entries), teko_(std::move(teko)) {}

  const ParameterList& entries() const { return entries_; }

  /// Throws Error if the label, or one that it names, is missing, has a bad key, or leads back to itself.
  /// `users` are the labels on the way here.
  void check(const std::string& label, std::vector<std::string> users = {}) const;

  /// Collective.
  RCP<Inverse> invert(const std::string& label, const BlockMatrixPtr& a) const;
  /// Collective. The same from a list with a "Type".
  RCP<Inverse> invert(const ParameterList& entry, const BlockMatrixPtr& a) const;

 private:
  ParameterList find(const std::string& label) const;

  ParameterList entries_;
  TekoSource teko_;
};

/// An inner solver of Pommel's own. It is also a Teko type, so Teko's factories can use it.
struct InnerType {
  std::string type;
  std::string summary;
  Keys keys;
  std::function<RCP<Inverse>(const BlockMatrixPtr&, const Settings&, const Library&)> build;
};
const std::vector<InnerType>& innerTypes();

Key smootherKey();
bool asksForColours(const Settings& settings);

/// Null for any other type.
const InnerType* findInnerType(const std::string& type);

}  // namespace Pommel
