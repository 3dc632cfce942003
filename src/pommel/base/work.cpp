#include "pommel/base/work.hpp"

#include "pommel/base/interruption.hpp"

namespace Pommel {
namespace {

thread_local double notedWork = 0;

}  // namespace

void noteWork(double work) {
  stopIfInterrupted();
  notedWork += work;
}

double workSoFar() { return notedWork; }

}  // namespace Pommel
