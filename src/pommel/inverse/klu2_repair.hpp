#pragma once

namespace Pommel {

/// Does nothing, but makes the linker take Pommel's copy of Amesos2::KLU2.
///
/// g++ 12 miscompiled the copy in Debian's Trilinos 13.2: it is wrong on several ranks, and so is MueLu's
/// coarse solve. Ours is compiled with -fno-ivopts, and takes its place when linked into the executable.
void linkRepairedKlu2();

}  // namespace Pommel
