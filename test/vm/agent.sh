#!/bin/bash
# Runs in the machine. Each line that comes is a script in base64, answered by its status and its output in base64.
port=/dev/virtio-ports/agent
until [[ -e $port ]]; do sleep 0.2; done
exec 3<>"$port"
echo ready >&3
while read -r script <&3; do
  bash -euo pipefail -c "$(base64 -d <<<"$script")" </dev/null >/run/agent.out 2>&1 3>&-
  echo "$? $(base64 -w0 /run/agent.out)" >&3
done
