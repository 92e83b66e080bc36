# Written by "tde-hidden install", which overwrites any edit.
# shellcheck shell=sh
# starttde sources this file. Trinity takes its file worker from the first prefix that has one.
tde_hidden_value=@SHELL_VALUE@
case ":${TDEDIRS-}:" in
  *":$tde_hidden_value:"*) ;;
  *) TDEDIRS="$tde_hidden_value:${TDEDIRS:-${TDEDIR:-/opt/trinity}}" ;;
esac
export TDEDIRS
unset tde_hidden_value
