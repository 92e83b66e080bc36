#include "address.h"

#include <limits.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static bool
starts_with (const char *text,
             const char *start)
{
  return strncmp (text, start, strlen (start)) == 0;
}

int
tde_connect_to_socket (const char *name,
                       bool        is_abstract,
                       int         flags)
{
  struct sockaddr_un address = { .sun_family = AF_UNIX };
  int fd;

  if (strlen (name) >= sizeof address.sun_path)
    return -1;
  /* A NUL comes before an abstract name, and after a path. */
  memcpy (address.sun_path + (is_abstract ? 1 : 0), name, strlen (name));
  fd = socket (AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | flags, 0);
  if (fd < 0 || connect (fd, (struct sockaddr *) &address, offsetof (struct sockaddr_un, sun_path) + strlen (name) + 1) == 0)
    return fd;
  close (fd);
  return -1;
}

/* One address, such as "unix:path=/run/user/1000/bus,guid=…". It ends at a semicolon too. */
static int
connect_to_address (const char *address)
{
  const char *key;
  char name[128];
  size_t size = 0;

  if (!starts_with (address, "unix:"))
    return -1;
  for (key = address + strlen ("unix:"); !starts_with (key, "path=") && !starts_with (key, "abstract="); key++)
    if (*(key += strcspn (key, ",;")) != ',')
      return -1;
  for (const char *at = strchr (key, '=') + 1; strchr (",;", *at) == NULL && size < sizeof name - 1; at++)
    {
      name[size++] = *at;
      if (*at != '%')
        continue;
      if (strspn (at + 1, "0123456789abcdefABCDEF") < 2)
        return -1;
      name[size - 1] = (char) strtol ((char[]){ at[1], at[2], '\0' }, NULL, 16);
      at += 2;
    }
  name[size] = '\0';
  return tde_connect_to_socket (name, starts_with (key, "abstract="), SOCK_NONBLOCK);
}

/* The rest of the first line of a file that starts so, or NULL. */
static char *
read_line (const char *path,
           const char *start,
           char       *line,
           int         size)
{
  FILE *file = fopen (path, "re");
  char *rest = NULL;

  if (file == NULL)
    return NULL;
  while (rest == NULL && fgets (line, size, file) != NULL)
    if (starts_with (line, start))
      rest = line + strlen (start);
  fclose (file);
  if (rest != NULL)
    rest[strcspn (rest, "\n")] = '\0';
  return rest;
}

/* The file in which dbus-launch records the bus of this X display. */
static bool
get_launch_record (char path[PATH_MAX])
{
  const char *display = getenv ("DISPLAY");
  const char *home = getenv ("HOME");
  const char *colon = display != NULL ? strrchr (display, ':') : NULL;
  char machine[64];
  bool is_here;

  if (colon == NULL || home == NULL || (read_line ("/var/lib/dbus/machine-id", "", machine, sizeof machine) == NULL &&
                                        read_line ("/etc/machine-id", "", machine, sizeof machine) == NULL))
    return false;
  /* It leaves out the screen, and the host if that is this one. */
  is_here = colon == display || starts_with (display, "localhost:") || starts_with (display, "localhost.localdomain:");
  return snprintf (path, PATH_MAX, "%s/.dbus/session-bus/%s-%.*s%s%.*s", home, machine, is_here ? 0 : (int) (colon - display),
                   display, is_here ? "" : "_", (int) strcspn (colon + 1, "."), colon + 1) < PATH_MAX;
}

static bool
is_own_users (int fd)
{
  struct ucred peer;
  socklen_t size = sizeof peer;

  return getsockopt (fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == geteuid ();
}

static int
connect_to_launched_bus (void)
{
  char record[PATH_MAX];
  char line[512];
  char *address;
  int fd;

  if (!get_launch_record (record) || (address = read_line (record, "DBUS_SESSION_BUS_ADDRESS=", line, sizeof line)) == NULL)
    return -1;
  address += strspn (address, "'");
  address[strcspn (address, "'")] = '\0';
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
  const char *list = getenv ("DBUS_SESSION_BUS_ADDRESS");
  const char *runtime_dir = getenv ("XDG_RUNTIME_DIR");
  char path[PATH_MAX];
  int fd = -1;

  if (list == NULL || list[0] == '\0')
    {
      if (runtime_dir != NULL && snprintf (path, sizeof path, "%s/bus", runtime_dir) < PATH_MAX)
        fd = tde_connect_to_socket (path, false, SOCK_NONBLOCK);
      list = "autolaunch:";
    }
  for (; fd < 0 && *(list += strspn (list, ";")) != '\0'; list += strcspn (list, ";"))
    fd = starts_with (list, "autolaunch:") ? connect_to_launched_bus () : connect_to_address (list);
  return fd;
}
