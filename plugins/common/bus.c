#include "bus.h"

#include "address.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* With no user named, the bus takes the socket's, which is right in a user namespace too. */
#define LOGIN "\0AUTH EXTERNAL\r\nDATA\r\nBEGIN\r\n"
#define WELCOME "DATA\r\nOK "
#define WELCOME_SIZE (sizeof WELCOME "0123456789abcdef0123456789abcdef\r\n" - 1)
#define LARGEST_MESSAGE (4 << 20)

struct _TdeConnection
{
  int fd;
  struct stat identity;
  pid_t pid;
  uint32_t serial;
  bool is_welcomed;
  TdeBytes received;
  size_t n_taken; /* of `received` */
};

int64_t
tde_now (void)
{
  struct timespec now;

  clock_gettime (CLOCK_MONOTONIC, &now);
  return (int64_t) now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* A host may close every descriptor, and use the number again for a file of its own. */
static bool
has_its_socket (const TdeConnection *self)
{
  struct stat now;

  return fstat (self->fd, &now) == 0 && now.st_dev == self->identity.st_dev && now.st_ino == self->identity.st_ino;
}

void
tde_connection_free (TdeConnection *self)
{
  if (self == NULL)
    return;
  if (has_its_socket (self))
    close (self->fd);
  tde_bytes_clear (&self->received);
  free (self);
}

bool
tde_connection_is_ours (const TdeConnection *self)
{
  return self->pid == getpid () && has_its_socket (self);
}

bool
tde_connection_has (const TdeConnection *self,
                    short                poll_event)
{
  struct pollfd ready = { .fd = self->fd, .events = poll_event };

  return poll (&ready, 1, 0) > 0;
}

int
tde_connection_get_fd (const TdeConnection *self)
{
  return self->fd;
}

uint32_t
tde_connection_get_serial (const TdeConnection *self)
{
  return self->serial;
}

/* After a send() or recv() that moved nothing. 0 means to try again. */
static int
wait_after (TdeConnection *self,
            ssize_t        result,
            short          direction,
            TdeWait        wait)
{
  struct pollfd ready[] = { { .fd = self->fd, .events = direction }, { .fd = wait.cancel_fd, .events = POLLIN } };
  int64_t left;

  if (result == 0 || (errno != EAGAIN && errno != EINTR))
    return result == 0 ? ECONNRESET : errno;
  if ((left = wait.deadline - tde_now ()) <= 0)
    return ETIMEDOUT;
  poll (ready, TDE_COUNT (ready), left);
  return ready[1].revents != 0 ? ECANCELED : 0;
}

static int
send_bytes (TdeConnection *self,
            const char    *data,
            size_t         size,
            TdeWait        wait)
{
  int error = 0;

  for (const char *end = data + size; data < end && error == 0;)
    {
      ssize_t done = send (self->fd, data, end - data, MSG_NOSIGNAL);

      if (done > 0)
        data += done;
      else
        error = wait_after (self, done, POLLOUT, wait);
    }
  return error;
}

int
tde_connection_send (TdeConnection *self,
                     const TdeCall *call,
                     TdeWait        wait)
{
  TDE_AUTO (tde_bytes_clear) TdeBytes out = { 0 };

  self->serial = self->serial % UINT32_MAX + 1;
  tde_message_write (&out, call, self->serial);
  return out.has_failed ? ENOMEM : send_bytes (self, out.data, out.size, wait);
}

int
tde_connection_receive (TdeConnection *self,
                        TdeMessage    *message,
                        TdeWait        wait)
{
  TdeBytes *in = &self->received;
  int error = 0;

  while (error == 0)
    {
      uint64_t size;
      ssize_t done;

      if (self->n_taken > 0)
        memmove (in->data, in->data + self->n_taken, in->size -= self->n_taken);
      self->n_taken = 0;
      size = self->is_welcomed ? tde_message_measure (in->data, in->size) : WELCOME_SIZE;
      if (size <= in->size)
        {
          self->n_taken = size;
          if (self->is_welcomed)
            return tde_message_read (message, in->data, size), 0;
          self->is_welcomed = memcmp (in->data, WELCOME, strlen (WELCOME)) == 0;
          error = self->is_welcomed ? 0 : EACCES;
        }
      else if (size > LARGEST_MESSAGE || !tde_bytes_reserve (in, size - in->size))
        error = EMSGSIZE;
      else if ((done = recv (self->fd, in->data + in->size, in->room - in->size, 0)) > 0)
        in->size += done;
      else
        error = wait_after (self, done, POLLIN, wait);
    }
  return error;
}

TdeConnection *
tde_connection_open (void)
{
  const TdeCall hello = { .destination = TDE_BUS, .member = "Hello", .signature = "" };
  TdeConnection *self = calloc (1, sizeof *self);

  if (self == NULL)
    return NULL;
  self->fd = tde_connect_to_session_bus ();
  self->pid = getpid ();
  if (self->fd >= 0 && fstat (self->fd, &self->identity) == 0 &&
      send_bytes (self, LOGIN, sizeof LOGIN - 1, TDE_NO_WAIT) == 0 && tde_connection_send (self, &hello, TDE_NO_WAIT) == 0)
    return self;
  tde_connection_free (self);
  return NULL;
}
