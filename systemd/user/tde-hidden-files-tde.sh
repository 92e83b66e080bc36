# Written by "tde-hidden install", which overwrites any edit.
# shellcheck shell=sh
# starttde sources this file. Trinity takes its file worker from the first prefix that has one.
tde_hidden_value=@SHELL_VALUE@
case ":${TDEDIRS-}:" in
  *":$tde_hidden_value:"*) ;;
  *)
    TDEDIRS=${TDEDIRS:-${TDEDIR:-/opt/trinity}}
    # starttde takes fonts and GTK's preload from the very first prefix alone. So one comes first that only links to
    # those folders of the prefix that was first.
    tde_hidden_first=${TDEDIRS%%:*}/share
    if [ -d "$tde_hidden_first/fonts" ] || [ -d "$tde_hidden_first/kgtk" ]; then
      tde_hidden_links=$(mktemp -d "${XDG_RUNTIME_DIR:-/tmp}/tde-hidden-prefix.XXXXXX") &&
        mkdir "$tde_hidden_links/share" &&
        ln -s "$tde_hidden_first/fonts" "$tde_hidden_first/kgtk" "$tde_hidden_links/share/" &&
        tde_hidden_value=$tde_hidden_links:$tde_hidden_value
    fi
    TDEDIRS=$tde_hidden_value:$TDEDIRS
    ;;
esac
export TDEDIRS
unset tde_hidden_value tde_hidden_first tde_hidden_links
