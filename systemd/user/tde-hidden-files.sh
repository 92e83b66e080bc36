# Written by "tde-hidden install", which overwrites any edit.
# shellcheck shell=sh
# starttde sources this file. It does not hand its environment to the bus or to systemd, and a
# daemon that they start would then look for kdeglobals in the wrong places.
if command -v dbus-update-activation-environment >/dev/null 2>&1; then
  dbus-update-activation-environment --systemd \
    "TDEHOME=${TDEHOME-}" "TDEROOTHOME=${TDEROOTHOME-}" "TDEDIRS=${TDEDIRS-}" "TDEDIR=${TDEDIR-}" \
    "TDE_KIOSK_NO_PROFILES=${TDE_KIOSK_NO_PROFILES-}" "TDE_KIOSK_NO_RESTRICTIONS=${TDE_KIOSK_NO_RESTRICTIONS-}" \
    2>/dev/null || true
fi
# A daemon that is already running has the old environment.
if command -v systemctl >/dev/null 2>&1; then
  systemctl --user --no-block try-restart tde-hiddend.service 2>/dev/null || true
fi
