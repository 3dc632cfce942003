#pragma once

#include <cstddef>

/// Host memory for large arrays, on huge pages and reused within the process.
///
/// The system's allocator hands such arrays back to the kernel, and touching fresh pages then takes a third
/// of a solve. The arena keeps them until none of its arrays is left, or until `trim`. It is thread-safe.
namespace Pommel::arena {

/// Pages that are never written cost nothing. Throws std::bad_alloc.
void* acquire(std::size_t bytes);
void release(void* memory) noexcept;
/// Frees all of an array but its first `bytes`, where it lies.
void shrink(void* memory, std::size_t bytes);
/// Gives the unused pages back to the kernel.
void trim();

}  // namespace Pommel::arena
