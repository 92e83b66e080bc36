#!/bin/sh
# Written by "tde-hidden install", which overwrites any edit.
# lf and vifm run this script at each change of folder. Names of files reach it only as variables.
# shellcheck disable=SC2154 # lf sets $id and $lf_hiddenfiles.
node=@NODE@
script=@SCRIPT@
[ "${TDE_HIDDEN_TERMINAL_DISABLE:-0}" = 0 ] || exit 0
# vifm would take an error message for a command.
exec 2>/dev/null

# Prints a command in the file manager's language, or nothing if that takes too long.
command_for() {
  answer=$(timeout -s KILL 3 "$node" "$script" for-terminal -- "$@") && printf '%s\n' "$answer"
}

# lf prints something only if it cannot deliver the command.
send_to_lf() {
  complaint=$(lf -remote "send $id $1") && [ -z "$complaint" ]
}

case $1 in
vifm)
  command_for vifm "$TDE_HIDDEN_FOLDER" "$TDE_HIDDEN_CPOPTIONS"
  ;;
lf-starts)
  # lf connects to its server a second late if it had to start that server.
  for pause in 0.02 0.1 0.4 0.6 0.3 0.6 1.2 0; do
    send_to_lf tde-hidden && break
    sleep $pause
  done
  ;;
lf-leaves)
  # lf takes the command once it has arrived in the next folder.
  send_to_lf tde-hidden
  ;;
lf)
  setting=$(command_for lf "$PWD" "$lf_hiddenfiles")
  # If lf has moved on meanwhile, a later run of this script has the right answer.
  [ -n "$setting" ] && [ "$(readlink "/proc/$id/cwd")" = "$(readlink /proc/$$/cwd)" ] && send_to_lf "$setting"
  ;;
esac
exit 0
