#!/usr/bin/env bash
# in_debian.sh FOLDER COMMAND...: runs a command in the Debian 13 of build/trixie, which has a real
# Blender. FOLDER is its home, and the only part of this machine that it sees. It has no network.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../../build/trixie")

if [ "$1" != --inside ]; then
  [ "$(id -u)" = 0 ] || as_root=(--map-root-user)
  exec unshare "${as_root[@]}" --mount --net "$0" --inside "$@"
fi

mount --rbind /dev "$root/dev"
mount --rbind /proc "$root/proc"
mount -t tmpfs tmpfs "$root/tmp"
mount --bind "$2" "$root/mnt"
exec env -i HOME=/mnt LANG=C.UTF-8 PATH=/usr/bin:/usr/sbin chroot "$root" env --chdir=/mnt "${@:3}"
