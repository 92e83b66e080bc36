#!/bin/sh
# The postinst and postrm of tde-hidden-files in one, since postrm cannot source a file of the package.
set -e

NAME=org.trinitydesktop.HiddenFiles1
UNIT=tde-hiddend.service

ask_system_bus() {
  dbus-send --system --print-reply=literal --dest=org.freedesktop.DBus / "$@" 2>/dev/null || true
}

# Of the system, and of each user who is logged in. Debian 12's deb-systemd-invoke cannot do this for users.
reload_managers() {
  systemctl --system daemon-reload 2>/dev/null || true
  for folder in /run/user/*/systemd; do
    uid=$(basename "$(dirname "$folder")")
    [ ! -d "$folder" ] || systemctl --user --machine="$uid@" daemon-reload 2>/dev/null || true
  done
}

# $1 is restart or stop. A daemon that neither runs nor is enabled is not started.
update_daemons() {
  # This also makes the bus read its policy again, now that the user in it exists.
  ask_system_bus org.freedesktop.DBus.ReloadConfig >/dev/null
  if [ -d /run/systemd/system ]; then
    reload_managers
    deb-systemd-invoke "$1" "$UNIT" >/dev/null 2>&1 || true
    deb-systemd-invoke --user "$1" "$UNIT" >/dev/null 2>&1 || true
  else
    # The next query starts it again, if it is still installed.
    pid=$(ask_system_bus org.freedesktop.DBus.GetConnectionUnixProcessID "string:$NAME" | sed 's/.* //')
    [ -z "$pid" ] || start-stop-daemon --stop --quiet --retry 5 --pid "$pid" --user tde-hidden || true
  fi
}

case $DPKG_MAINTSCRIPT_NAME:$1 in
  postinst:configure | postinst:abort-*)
    systemd-sysusers tde-hidden-files.conf
    update_daemons restart
    ;;
  # Not before the activation files have gone, or a query could start the daemons again.
  postrm:remove) update_daemons stop ;;
esac
