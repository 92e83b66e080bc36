#!/bin/bash
# Builds a root of one Debian release, and runs tests in that root as an ordinary user, with the release's own Node.
#
#   scripts/test-on-debian.sh RELEASE desktop|quick [ARGUMENTS OF AVA]
#
# "desktop" is the tests of the plugins and the window. "quick" is those of "npm run test:quick".
# This needs root's rights, mmdebstrap, and a clone after "npm ci". Each root is kept for the next run.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)

if [[ ! ${1:-} =~ ^[a-z]+$ || ! ${2:-} =~ ^(desktop|quick)$ ]]; then
  echo "usage: $0 RELEASE desktop|quick [ARGUMENTS OF AVA]" >&2
  exit 2
fi
release=$1
suite=$2
shift 2
root=${TDE_HIDDEN_ROOTS:-/var/cache/tde-hidden-files}/$release-$suite

packages=(nodejs npm dbus libglib2.0-bin systemd git)
if [[ $suite == desktop ]]; then
  mapfile -t -O ${#packages[@]} packages <"$project/scripts/desktop-packages.txt"
  if [[ $release == bookworm ]]; then packages+=(kio libkf5kio-dev libgail-common); else packages+=(kio6 libkf6kio-dev); fi
fi

build_root() {
  local mirror
  # shellcheck disable=SC2016 # apt expands this.
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | tail -n 1)
  if [[ -z $mirror ]]; then
    echo 'apt knows no Debian mirror. This needs Debian, and "apt-get update".'
    return 1
  fi
  rm -rf --one-file-system "$root"
  mkdir -p "$root"
  # Nautilus would wait for the indexer, whose services cannot start here.
  # shellcheck disable=SC2016 # mmdebstrap expands the hooks.
  mmdebstrap --variant=minbase --include="${packages[*]}" \
    --aptopt="$(apt-config dump Acquire::http Acquire::https) Acquire::Retries \"3\";" \
    --dpkgopt=force-unsafe-io --dpkgopt='path-exclude=/usr/share/doc/*' \
    --customize-hook='rm -f "$1"/usr/share/dbus-1/services/*Tracker* "$1"/usr/share/dbus-1/services/*LocalSearch*' \
    --customize-hook='chroot "$1" useradd --create-home tester' \
    "$release" "$root" "deb $mirror $release main"
  tr -d - </proc/sys/kernel/random/uuid >"$root/etc/machine-id"
  echo "${packages[*]}" >"$root/packages"
}

[[ -f $root/packages && $(<"$root/packages") == "${packages[*]}" ]] || build_root >&2

clone=$root/home/tester/project
rm -rf --one-file-system "$clone"
mkdir -p "$clone/node_modules" "$root/host"
git -C "$project" ls-files -z --cached --others --exclude-standard |
  tar -C "$project" --null --files-from - --ignore-failed-read -c | tar -C "$clone" -x
chroot "$root" chown -R tester: /home/tester/project

if [[ $suite == desktop ]]; then script=test:desktop; else script=test:quick; fi

# Some tests make a user namespace, which the kernel refuses after chroot, but not after pivot_root.
# shellcheck disable=SC2016 # The inner shell expands these.
exec unshare --mount --pid --fork --kill-child bash -euc '
  mount --bind "$1" "$1"
  mount --bind -o ro "$2/node_modules" "$1/home/tester/project/node_modules"
  cd "$1"
  mount --rbind /dev dev
  mount --rbind /sys sys
  mount -t proc proc proc
  mount -t tmpfs tmpfs tmp
  pivot_root . host
  hash -r
  umount --lazy /host
  cd /home/tester/project
  env -i HOME=/home/tester PATH=/usr/bin:/bin LANG=C.UTF-8 REQUIRE_TOOLS=1 \
    setpriv --reuid=tester --regid=tester --init-groups npm run --silent "$3" -- "${@:4}"
' - "$root" "$project" "$script" "$@"
