#!/bin/sh
# Written by "tde-hidden install", which overwrites any edit.
# Every menu entry runs this. A menu has no terminal, so without this check a Node that has moved would fail in silence.
node=@NODE@
script=@SCRIPT@
if [ -x "$node" ] && [ -r "$script" ]; then
  exec "$node" "$script" from-menu "$@"
fi

title=@TITLE@
message=@MESSAGE@
echo "$message" >&2
has() { command -v "$1" >/dev/null 2>&1; }
if has zenity; then
  zenity --error --title="$title" --no-markup --text="$message"
elif has kdialog; then
  kdialog --title "$title" --error "$message"
elif has notify-send; then
  notify-send --urgency=critical -- "$title" "$message"
elif has gdbus && gdbus call --session --dest org.freedesktop.Notifications --object-path /org/freedesktop/Notifications \
  --method org.freedesktop.Notifications.Notify "$title" 0 dialog-error "$title" "$message" '[]' '{}' 0 >/dev/null; then
  :
elif has xmessage; then
  xmessage "$message"
fi
exit 2
