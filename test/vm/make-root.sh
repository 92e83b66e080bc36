#!/bin/bash
# Writes the file system of a small Debian, of this machine's release, to the tar file that is named.
set -euo pipefail

PACKAGES=(dbus dbus-user-session libglib2.0-bin libpam-systemd "linux-image-cloud-$(dpkg --print-architecture)"
  nodejs systemd-sysv udev)

# This machine's own mirrors, and its way to reach them.
# shellcheck disable=SC2016 # apt expands these.
mapfile -t sources < <(apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' 'Origin: Debian' | sort -u)
if ((${#sources[@]} == 0)); then
  echo "apt knows no Debian mirror. This needs Debian, and \"apt-get update\"." >&2
  exit 1
fi

# shellcheck disable=SC1091,SC2016 # mmdebstrap expands the hook.
mmdebstrap --variant=minbase --format=tar --include="${PACKAGES[*]}" \
  --aptopt="$(apt-config dump Acquire::http Acquire::https) Acquire::Retries \"3\";" \
  --customize-hook='rm "$1/etc/apt/apt.conf.d/99mmdebstrap"' \
  "$(. /etc/os-release && echo "$VERSION_CODENAME")" "$1.part" "${sources[@]}"
mv "$1.part" "$1"
