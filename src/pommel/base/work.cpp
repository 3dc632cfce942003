#include "pommel/base/work.hpp"

namespace Pommel {
namespace {

thread_local double notedWork = 0;

}  // namespace

void noteWork(double work) { notedWork += work; }

double workSoFar() { return notedWork; }

}  // namespace Pommel
