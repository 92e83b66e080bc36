#include "bus.h"

#include "address.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#define FIXED_HEADER_SIZE 16

struct _TdeConnection
{
  int fd;
  struct stat identity;
  pid_t pid;
  guint32 serial;
  gboolean is_welcomed;
};

/* A thread takes a connection out of here for the length of its call. So there is no lock that one
 * thread could wait for, or that a fork could leave locked. */
static TdeConnection *idle[4];
/* One whose call we stopped waiting for. */
static TdeConnection *overdue;

static gboolean
fail (GError **error,
      int      code)
{
  g_set_error (error, G_IO_ERROR, g_io_error_from_errno (code), "No answer on the session bus: %s", g_strerror (code));
  return FALSE;
}

/* A host may close every descriptor, and use the number again for a file of its own. */
static gboolean
has_its_socket (const TdeConnection *self)
{
  struct stat now;

  return fstat (self->fd, &now) == 0 && now.st_dev == self->identity.st_dev && now.st_ino == self->identity.st_ino;
}

void
tde_connection_free (TdeConnection *self)
{
  if (has_its_socket (self))
    close (self->fd);
  g_free (self);
}

/* Sends all of `data` for POLLOUT, and fills it for POLLIN. */
static gboolean
transfer (TdeConnection  *self,
          short           direction,
          void           *data,
          gsize           size,
          gint64          deadline,
          GError        **error)
{
  for (char *at = data, *end = at + size; at < end;)
    {
      gssize done = direction == POLLOUT ? send (self->fd, at, end - at, MSG_NOSIGNAL) : recv (self->fd, at, end - at, 0);
      struct pollfd ready = { .fd = self->fd, .events = direction };
      gint64 left_ms;

      if (done > 0)
        {
          at += done;
          continue;
        }
      if (done == 0 || (errno != EAGAIN && errno != EINTR))
        return fail (error, done == 0 ? ECONNRESET : errno);
      left_ms = (deadline - g_get_monotonic_time ()) / G_TIME_SPAN_MILLISECOND;
      if (left_ms <= 0)
        return fail (error, ETIMEDOUT);
      poll (&ready, 1, left_ms);
    }
  return TRUE;
}

static gboolean
send_message (TdeConnection  *self,
              GDBusMessage   *message,
              gint64          deadline,
              GError        **error)
{
  g_autofree guchar *blob = NULL;
  gsize size;

  self->serial = self->serial % G_MAXUINT32 + 1;
  g_dbus_message_set_serial (message, self->serial);
  blob = g_dbus_message_to_blob (message, &size, G_DBUS_CAPABILITY_FLAGS_NONE, error);
  return blob != NULL && transfer (self, POLLOUT, blob, size, deadline, error);
}

static GDBusMessage *
receive_message (TdeConnection  *self,
                 gint64          deadline,
                 GError        **error)
{
  g_autofree guchar *blob = g_malloc (FIXED_HEADER_SIZE);
  gssize size;

  if (!transfer (self, POLLIN, blob, FIXED_HEADER_SIZE, deadline, error))
    return NULL;
  size = g_dbus_message_bytes_needed (blob, FIXED_HEADER_SIZE, NULL);
  if (size < FIXED_HEADER_SIZE)
    {
      fail (error, EBADMSG);
      return NULL;
    }
  blob = g_realloc (blob, size);
  if (!transfer (self, POLLIN, blob + FIXED_HEADER_SIZE, size - FIXED_HEADER_SIZE, deadline, error))
    return NULL;
  return g_dbus_message_new_from_blob (blob, size, G_DBUS_CAPABILITY_FLAGS_NONE, error);
}

static gboolean
receive_welcome (TdeConnection  *self,
                 gint64          deadline,
                 GError        **error)
{
  char response[sizeof "DATA\r\nOK 0123456789abcdef0123456789abcdef\r\n"] = "";

  if (!transfer (self, POLLIN, response, sizeof response - 1, deadline, error))
    return FALSE;
  self->is_welcomed = g_str_has_prefix (response, "DATA\r\nOK ");
  return self->is_welcomed || fail (error, EACCES);
}

/* It waits for no response, which saves the first call a round trip. */
static TdeConnection *
connection_open (gint64   deadline,
                 GError **error)
{
  /* With no user named, the bus takes the socket's, which is right in a user namespace too. */
  char login[] = "\0AUTH EXTERNAL\r\nDATA\r\nBEGIN\r\n";
  g_autoptr (TdeConnection) self = NULL;
  g_autoptr (GDBusMessage) hello = NULL;
  int fd = tde_connect_to_session_bus ();

  if (fd < 0)
    {
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND, "There is no session bus on a Unix socket");
      return NULL;
    }
  self = g_new0 (TdeConnection, 1);
  self->fd = fd;
  self->pid = getpid ();
  fstat (fd, &self->identity);

  /* Its reply is skipped on the way to the first call's. */
  hello = g_dbus_message_new_method_call ("org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus", "Hello");
  if (!transfer (self, POLLOUT, login, sizeof login - 1, deadline, error) ||
      !send_message (self, hello, deadline, error))
    return NULL;
  return g_steal_pointer (&self);
}

gboolean
tde_connection_is_ours (const TdeConnection *self)
{
  return self->pid == getpid () && has_its_socket (self);
}

static gboolean
has_event (const TdeConnection *self,
           short                event)
{
  struct pollfd ready = { .fd = self->fd, .events = event };

  return poll (&ready, 1, 0) > 0;
}

static TdeConnection *
take (TdeConnection **place)
{
  TdeConnection *found = g_atomic_pointer_get (place);

  return found != NULL && g_atomic_pointer_compare_and_exchange (place, found, NULL) ? found : NULL;
}

/* In the first of the places that is free. If none is, it is closed. */
static void
keep (TdeConnection  *self,
      TdeConnection **places,
      gsize           n_places)
{
  for (gsize i = 0; i < n_places; i++)
    if (g_atomic_pointer_compare_and_exchange (&places[i], NULL, self))
      return;
  tde_connection_free (self);
}

static TdeConnection *
take_idle (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (idle); i++)
    {
      g_autoptr (TdeConnection) found = take (&idle[i]);

      if (found != NULL && tde_connection_is_ours (found) && !has_event (found, POLLHUP))
        return g_steal_pointer (&found);
    }
  return NULL;
}

TdeConnection *
tde_bus_send (GDBusMessage  *call,
              gint64         deadline,
              GError       **error)
{
  g_autoptr (TdeConnection) outdated = take (&overdue);
  g_autoptr (TdeConnection) self = take_idle ();

  g_clear_pointer (&outdated, tde_connection_free);
  if (self == NULL)
    self = connection_open (deadline, error);
  return self != NULL && send_message (self, call, deadline, error) ? g_steal_pointer (&self) : NULL;
}

GDBusMessage *
tde_bus_receive (TdeConnection  *connection,
                 gint64          deadline,
                 GError        **error)
{
  g_autoptr (TdeConnection) self = connection;

  if (!self->is_welcomed && !receive_welcome (self, deadline, error))
    return NULL;
  for (;;)
    {
      g_autoptr (GDBusMessage) message = receive_message (self, deadline, error);

      if (message == NULL)
        break;
      if (g_dbus_message_get_reply_serial (message) == self->serial)
        {
          keep (g_steal_pointer (&self), idle, G_N_ELEMENTS (idle));
          return g_steal_pointer (&message);
        }
      if (g_get_monotonic_time () >= deadline)
        {
          fail (error, ETIMEDOUT);
          break;
        }
    }
  if (g_error_matches (*error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    keep (g_steal_pointer (&self), &overdue, 1);
  return NULL;
}

gboolean
tde_bus_take_late_reply (void)
{
  g_autoptr (TdeConnection) self = take (&overdue);

  if (self == NULL || !tde_connection_is_ours (self))
    return FALSE;
  if (has_event (self, POLLIN))
    return TRUE;
  keep (g_steal_pointer (&self), &overdue, 1);
  return FALSE;
}
