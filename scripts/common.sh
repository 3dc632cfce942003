# shellcheck shell=bash
# Shared by the scripts, which set `root` to the checkout. Nothing here writes to standard output.
: "${root:?}"
build="$root/build"

is_installed() {
  dpkg-query --show --showformat='${db:Status-Status}\n' "$@" 2>/dev/null | grep -x installed >/dev/null
}

# Installs those of the named Debian packages that are missing. Other systems must bring their own.
install_packages() {
  if [ -n "${POMMEL_NO_INSTALL:-}" ] || ! command -v apt-get >/dev/null; then return; fi
  local present package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 -q)
  present=$(dpkg-query --show --showformat='${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for package in "$@"; do
    grep -qxF "installed $package" <<<"$present" || missing+=("$package")
  done
  if [ ${#missing[@]} -eq 0 ]; then return; fi
  if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "Run this as root first: apt-get install ${missing[*]}" >&2
      exit 2
    fi
    apt=(sudo "${apt[@]}")
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source need not stop the installation.
  "${apt[@]}" update >&2 </dev/null || true
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 </dev/null || exit 2
}

dependencies=(g++ cmake make git openmpi-bin libopenmpi-dev trilinos-all-dev libptscotch-dev libscotch-dev
  libmumps-dev libmetis-dev zlib1g-dev libmatio-dev libzip-dev libgtest-dev libgmock-dev)

install_dependencies() {
  local packages=("${dependencies[@]}")
  # MUMPS is several times slower with the reference BLAS.
  is_installed 'libopenblas0-*' || packages+=(libopenblas0-serial)
  install_packages "${packages[@]}" "$@"
}

# One for each core, but a compiler can take 1.5 GB.
job_count() {
  if [ -n "${CMAKE_BUILD_PARALLEL_LEVEL:-}" ]; then
    echo "$CMAKE_BUILD_PARALLEL_LEVEL"
  elif [ -r /proc/meminfo ]; then
    awk -v cores="$(nproc)" '/^MemAvailable/ { n = int($2 / 1500000); print n < 1 ? 1 : n < cores ? n : cores }' /proc/meminfo
  else
    echo 2
  fi
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  if ! output=$("$@" 2>&1 </dev/null); then
    echo "$output" >&2
    exit 2
  fi
}

configure() {
  if [ $# -gt 0 ] || { [ ! -f "$build/Makefile" ] && [ ! -f "$build/build.ninja" ]; }; then
    quietly cmake -S "$root" -B "$build" "$@"
  fi
}

build_target() {
  cmake --build "$build" --parallel "$(job_count)" --target "$1" >&2 </dev/null
}
