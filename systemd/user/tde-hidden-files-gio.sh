# Written by "tde-hidden install", which overwrites any edit.
# shellcheck shell=sh
# Makes the session's GLib programs load the module that hides files. The session sources this file.
tde_hidden_folder=@SHELL_MODULE_FOLDER@
case ":${GIO_EXTRA_MODULES-}:" in
  *":$tde_hidden_folder:"*) ;;
  *) GIO_EXTRA_MODULES="${GIO_EXTRA_MODULES:+$GIO_EXTRA_MODULES:}$tde_hidden_folder" ;;
esac
export GIO_EXTRA_MODULES
unset tde_hidden_folder
# For a file manager that the bus starts. Those that systemd starts get it from environment.d.
if [ -n "${DBUS_SESSION_BUS_ADDRESS-}" ] && command -v dbus-update-activation-environment >/dev/null 2>&1; then
  dbus-update-activation-environment GIO_EXTRA_MODULES 2>/dev/null || true
fi
