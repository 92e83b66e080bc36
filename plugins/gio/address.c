#define _GNU_SOURCE /* for struct ucred */

#include "address.h"

#include <glib.h>
#include <stddef.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static int
connect_to_socket (const char *name,
                   gboolean    is_abstract)
{
  struct sockaddr_un address = { .sun_family = AF_UNIX };
  int fd;

  if (name == NULL || strlen (name) >= sizeof address.sun_path)
    return -1;
  /* A NUL comes before an abstract name, and after a path. */
  memcpy (address.sun_path + (is_abstract ? 1 : 0), name, strlen (name));
  fd = socket (AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (fd < 0 || connect (fd, (struct sockaddr *) &address, offsetof (struct sockaddr_un, sun_path) + strlen (name) + 1) == 0)
    return fd;
  close (fd);
  return -1;
}

/* One address, such as "unix:path=/run/user/1000/bus,guid=…". */
static int
connect_to_address (const char *address)
{
  g_auto (GStrv) pairs = NULL;

  if (!g_str_has_prefix (address, "unix:"))
    return -1;
  pairs = g_strsplit (address + strlen ("unix:"), ",", -1);
  for (char **pair = pairs; *pair != NULL; pair++)
    {
      gboolean is_abstract = g_str_has_prefix (*pair, "abstract=");

      if (is_abstract || g_str_has_prefix (*pair, "path="))
        {
          g_autofree char *name = g_uri_unescape_string (strchr (*pair, '=') + 1, NULL);

          return connect_to_socket (name, is_abstract);
        }
    }
  return -1;
}

/* The file in which dbus-launch records the bus of this X display. */
static char *
get_launch_record (void)
{
  const char *display = g_getenv ("DISPLAY");
  const char *colon = display != NULL ? strrchr (display, ':') : NULL;
  g_autofree char *machine = NULL;
  g_autofree char *name = NULL;

  if (colon == NULL || (!g_file_get_contents ("/var/lib/dbus/machine-id", &machine, NULL, NULL) &&
                        !g_file_get_contents ("/etc/machine-id", &machine, NULL, NULL)))
    return NULL;
  /* It leaves out the screen, and the host if that is this one. */
  name = g_strndup (display, colon - display + strcspn (colon, "."));
  if (colon == display || g_str_has_prefix (name, "localhost:") || g_str_has_prefix (name, "localhost.localdomain:"))
    display = name + (colon - display) + 1;
  else
    display = g_strdelimit (name, ":", '_');
  return g_strdup_printf ("%s/.dbus/session-bus/%s-%s", g_get_home_dir (), g_strstrip (machine), display);
}

static gboolean
is_own_users (int fd)
{
  struct ucred peer;
  socklen_t size = sizeof peer;

  return getsockopt (fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == geteuid ();
}

static int
connect_to_launched_bus (void)
{
  const char *key = "\nDBUS_SESSION_BUS_ADDRESS=";
  g_autofree char *record = get_launch_record ();
  g_autofree char *text = NULL;
  char *address;
  int fd;

  if (record == NULL || !g_file_get_contents (record, &text, NULL, NULL) || (address = strstr (text, key)) == NULL)
    return -1;
  address += strlen (key);
  address += strspn (address, "'");
  address[strcspn (address, "';\n")] = '\0';
  fd = connect_to_address (address);
  /* The record outlives the bus, and any user can then listen under that name. */
  if (fd < 0 || is_own_users (fd))
    return fd;
  close (fd);
  return -1;
}

int
tde_connect_to_session_bus (void)
{
  const char *list = g_getenv ("DBUS_SESSION_BUS_ADDRESS");
  const char *runtime_dir = g_getenv ("XDG_RUNTIME_DIR");
  g_auto (GStrv) addresses = NULL;
  int fd = -1;

  if (list == NULL || list[0] == '\0')
    {
      g_autofree char *path = runtime_dir != NULL ? g_build_filename (runtime_dir, "bus", NULL) : NULL;

      fd = connect_to_socket (path, FALSE);
      list = "autolaunch:";
    }
  addresses = g_strsplit (list, ";", -1);
  for (char **address = addresses; *address != NULL && fd < 0; address++)
    fd = g_str_has_prefix (*address, "autolaunch:") ? connect_to_launched_bus () : connect_to_address (*address);
  return fd;
}
