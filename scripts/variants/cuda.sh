# shellcheck shell=bash
# The library under nvcc, for scripts/test-on.
: "${cache:?}"

# define FILE MACRO...: turns on macros that a configured header leaves off.
define() {
  local file=$1 macro
  for macro in "${@:2}"; do
    sed -i "s|/\* #undef $macro \*/|#define $macro|" "$file"
    grep -qx "#define $macro" "$file" || fail "$file does not know $macro"
  done
}

# Debian has no Trilinos for CUDA. These are the headers of its Trilinos 17, configured as such a build's are.
prepare_cuda() {
  local include=$cache/cuda/include
  if [ -f "$cache/cuda/ready" ]; then return; fi
  prepare_root trilinos-17 experimental
  rm -rf "$include"
  mkdir -p "$include"
  cp -r "$cache"/trilinos-17/root/usr/include/{kokkos,trilinos} "$include"
  define "$include/kokkos/KokkosCore_config.h" KOKKOS_ENABLE_CUDA{,_LAMBDA} KOKKOS_ARCH_AMPERE{,80}
  sed -i '/KOKKOS_ENABLE_ATOMICS_BYPASS/d' "$include/kokkos/KokkosCore_config.h"
  sed -i '/_SERIAL.hpp/ { p; s/SERIAL/CUDA/ }' "$include"/kokkos/KokkosCore_Config_{Declare,Fwd}Backend.hpp
  sed -i '/#define KOKKOS_SETUP_HPP_/a #include <setup/Kokkos_Setup_Cuda.hpp>' \
    "$include/kokkos/KokkosCore_Config_SetupBackend.hpp"
  define "$include/kokkos/desul/atomics/Config.hpp" DESUL_ATOMICS_ENABLE_CUDA
  define "$include/trilinos/KokkosKernels_config.h" KOKKOSKERNELS_INST_{EXECSPACE_CUDA,MEMSPACE_CUDASPACE}
  define "$include/trilinos/TpetraCore_config.h" HAVE_TPETRACORE_CUDA HAVE_TPETRA_{INST_,}CUDA
  local nodes=$include/trilinos/Tpetra_KokkosClassic_DefaultNode_config.h
  define "$nodes" HAVE_TPETRA_DEFAULTNODE_CUDAWRAPPERNODE
  sed -i '/^#define HAVE_TPETRA_DEFAULTNODE_SERIAL/d; s/KokkosSerialWrapperNode/KokkosCudaWrapperNode/' "$nodes"
  touch "$cache/cuda/ready"
}

compile_for_cuda() {
  command -v nvcc >/dev/null || fail "the variant cuda needs nvcc on the PATH"
  install_dependencies python3
  prepare_cuda
  local mpi
  read -ra mpi <<<"$(mpicxx --showme:incdirs)"
  python3 -B "${root:?}/scripts/nvcc.py" --jobs "${jobs:?}" "$cache"/cuda/include/{kokkos,trilinos} "${mpi[@]}"
}
