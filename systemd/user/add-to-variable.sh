# Written by "tde-hidden install", which overwrites any edit.
# shellcheck shell=sh
# Makes the session's programs load the plugin that hides files. The session sources this file.
tde_hidden_value=@SHELL_VALUE@
case "@SEPARATOR@${VARIABLE-}@SEPARATOR@" in
  *"@SEPARATOR@$tde_hidden_value@SEPARATOR@"*) ;;
  *) VARIABLE="${VARIABLE:+$VARIABLE@SEPARATOR@}$tde_hidden_value" ;;
esac
export VARIABLE
unset tde_hidden_value
# For a file manager that the bus starts. Those that systemd starts get it from environment.d.
if [ -n "${DBUS_SESSION_BUS_ADDRESS-}" ] && command -v dbus-update-activation-environment >/dev/null 2>&1; then
  dbus-update-activation-environment VARIABLE 2>/dev/null || true
fi
