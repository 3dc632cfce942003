# shellcheck shell=bash
# Debian's other releases, for scripts/test-on, which sets `cache`. The machine's own apt does every download,
# from its own mirror and with its own settings.
: "${cache:?}"

debian_mirror() {
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | head -n 1 | grep . ||
    fail "apt lists no Debian mirror: run apt-get update, on Debian"
}

# apt_in FOLDER STATUS ARGUMENTS: apt-get with the sources and pins in FOLDER, and STATUS as what is installed.
apt_in() {
  local folder=$1 status=$2
  shift 2
  mkdir -p "$folder/empty" "$folder/lists/partial" "$cache/archives/partial"
  apt-get -q -y -o Dir::Etc::sourcelist="$folder/sources.list" -o Dir::Etc::sourceparts="$folder/empty" \
    -o Dir::Etc::preferences="$folder/preferences" -o Dir::Etc::preferencesparts="$folder/empty" \
    -o Dir::State::lists="$folder/lists" -o Dir::State::status="$status" \
    -o Dir::State::extended_states="$folder/extended_states" -o Dir::Cache="$folder" \
    -o Dir::Cache::archives="$cache/archives" "$@" >&2 </dev/null
}

# inside ROOT COMMAND: runs in the root, with the checkout at /pommel. The mounts end with the command.
inside() {
  # shellcheck disable=SC2016
  unshare --mount bash -ec '
    system=$1 checkout=$2 data=$3
    shift 3
    mkdir -p "$system/pommel" "$system/data"
    for folder in proc sys dev; do mount --rbind "/$folder" "$system/$folder"; done
    mount --bind -o ro "$checkout" "$system/pommel"
    if [ -n "$data" ]; then
      mount --bind -o ro "$data" "$system/data"
      export POMMEL_TEST_DATA=/data
    fi
    exec chroot "$system" env PATH=/usr/sbin:/usr/bin LC_ALL=C.UTF-8 TMPDIR=/tmp "$@"' \
    inside "$1" "${root:?}" "${POMMEL_TEST_DATA:-}" "${@:2}"
}

# prepare_root NAME SUITE: Debian sid in $cache/NAME/root, with Pommel's dependencies and the Trilinos of SUITE.
prepare_root() {
  local folder=$cache/$1 suite=$2 mirror
  local system=$folder/root
  [ "$(id -u)" -eq 0 ] || fail "the variant $1 is a Debian root, which only the user root can make and enter"
  if [ -f "$folder/ready" ]; then return; fi
  install_packages debootstrap debian-archive-keyring
  mirror=$(debian_mirror)
  rm -rf --one-file-system "$system"
  mkdir -p "$folder" "$cache/archives"
  quietly debootstrap --variant=minbase --cache-dir="$cache/archives" sid "$system" "$mirror"

  printf 'deb %s %s main\n' "$mirror" sid "$mirror" experimental >"$folder/sources.list"
  # Trilinos alone: the rest of experimental does not install together.
  printf 'Package: *trilinos*\nPin: release a=%s\nPin-Priority: 990\n' "$suite" >"$folder/preferences"
  local status=$system/var/lib/dpkg/status
  local install=(install --no-install-recommends "${dependencies[@]:?}" libopenblas0-serial)
  apt_in "$folder" "$status" update
  apt_in "$folder" "$status" "${install[@]}" --download-only

  mkdir -p "$system/packages"
  apt_in "$folder" "$status" "${install[@]}" --simulate 2>&1 |
    sed -nE '/^Inst/ { s/^Inst ([^ ]+) (\[[^]]*\] )?\(([^ ]+) .*\[([^]]+)\]\).*/\1_\3_\4.deb/; s/:/%3a/; p }' |
    while read -r file; do ln -f "$cache/archives/$file" "$system/packages/"; done
  # No service is to start in the root.
  printf '#!/bin/sh\nexit 101\n' | install -m 755 /dev/stdin "$system/usr/sbin/policy-rc.d"
  quietly inside "$system" sh -ec 'export DEBIAN_FRONTEND=noninteractive
    dpkg --force-unsafe-io --force-depends --unpack /packages/*.deb; dpkg --configure --pending; rm -r /packages'
  touch "$folder/ready"
}

# fetch_source PACKAGE FOLDER: this Debian's source of a package, with Debian's patches, in FOLDER/source.
fetch_source() {
  local package=$1 folder=$2 codename
  if [ -d "$folder/source" ]; then return; fi
  install_packages dpkg-dev
  codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  mkdir -p "$folder"
  printf 'deb-src %s %s main\n' "$(debian_mirror)" "$codename" >"$folder/sources.list"
  apt_in "$folder" /dev/null update
  (cd "$folder" && apt_in "$folder" /dev/null source --download-only "$package")
  rm -rf "$folder/unpacking"
  quietly dpkg-source --extract "$folder/$package"_*.dsc "$folder/unpacking"
  mv "$folder/unpacking" "$folder/source"
}
