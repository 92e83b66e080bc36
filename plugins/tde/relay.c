/* The worker has one connection at a time: to a program, or to the pool in which it waits for the
 * next. Each direction has a thread, so that neither can block the other.
 */
#include "relay.h"

#include "../common/address.h"
#include "entries.h"
#include "names.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#define READ_SIZE (256 << 10)
#define JOURNAL_SIZE (64 << 10)

enum { POOL, PROGRAM };

static struct
{
  int listener;
  char ours[32];
  TdeBytes theirs;
} sockets[2];

/* For all that is below, for the sockets' `theirs`, and for tde_names_add(). */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_hung_up = PTHREAD_COND_INITIALIZER;
static int worker = -1;
static int peer = -1;
/* What the worker was last asked to list or to look at. */
static TdeBytes path;

static pid_t own_pid;
/* The folder of TDE's sockets, which only the user can enter. */
static char private_folder[sizeof (struct sockaddr_un)];

/* A daemon that starts later finds here which folders may be open. */
static void
note_folder (TdeReader folder)
{
  TDE_AUTO (tde_bytes_clear) TdeBytes record = { 0 };
  char journal[PATH_MAX], older[PATH_MAX];
  int fd;

  snprintf (journal, sizeof journal, "%s/tde-hidden-folders.v1", private_folder);
  snprintf (older, sizeof older, "%s/tde-hidden-folders.v1.old", private_folder);
  tde_bytes_add (&record, folder.data, folder.size & ~1);
  tde_bytes_add (&record, "\0", 2);
  if ((fd = open (journal, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0600)) < 0)
    return;
  if (write (fd, record.data, record.size) > 0 && lseek (fd, 0, SEEK_CUR) > JOURNAL_SIZE)
    rename (journal, older);
  close (fd);
}

static void
set_name (TdeBytes  *name,
          TdeReader  utf16)
{
  tde_bytes_clear (name);
  tde_names_add (name, utf16);
}

/* These two may write the frames to send in the place of this one, and say whether they have. */
static bool
on_command (TdeBytes *out,
            int       command,
            TdeReader body)
{
  TdeReader text;
  size_t start;

  if (command == TDE_LIST || command == TDE_STAT)
    {
      set_name (&path, text = tde_frame_read_path (&body));
      if (command == TDE_LIST && text.size > 0)
        note_folder (text);
    }
  if (command != TDE_CONNECT || (text = tde_frame_read_string (&body)).size == 0 || body.at != body.size)
    return false;

  set_name (&sockets[PROGRAM].theirs, text);
  start = tde_frame_begin (out);
  tde_bytes_add_u32 (out, 2 * strlen (sockets[PROGRAM].ours));
  for (const char *at = sockets[PROGRAM].ours; *at != '\0'; at++)
    tde_bytes_add (out, (char[]){ '\0', *at }, 2);
  tde_frame_end (out, start, command);
  return !out->has_failed && !sockets[PROGRAM].theirs.has_failed;
}

static bool
on_result (TdeBytes *out,
           int       command,
           TdeReader body)
{
  return (command == TDE_STAT_ENTRY || command == TDE_LIST_ENTRIES) && path.size > 0 &&
         tde_entries_mark (out, command, body, path.data);
}

static bool
send_all (int         fd,
          const char *data,
          size_t      size)
{
  for (ssize_t done; size > 0; data += done, size -= done)
    if ((done = send (fd, data, size, MSG_NOSIGNAL)) <= 0)
      return false;
  return true;
}

/* Each starts a write of its own: TDE reads a header in one piece, or hangs up. */
static bool
send_frames (int             fd,
             const TdeBytes *frames)
{
  size_t size = 0;
  int command;

  for (size_t at = 0; at < frames->size; at += TDE_HEADER_SIZE + size)
    if (!tde_frame_read_header (frames->data + at, &size, &command) || !send_all (fd, frames->data + at, TDE_HEADER_SIZE + size))
      return false;
  return true;
}

/* Until either side hangs up. From the first bytes that are no frame, all passes as it comes. */
static void
pass_on (int    from,
         int    to,
         bool (*edit) (TdeBytes *, int, TdeReader))
{
  TDE_AUTO (tde_bytes_clear) TdeBytes in = { 0 };
  bool is_understood = true, is_open = true;
  ssize_t done;

  while (is_open && tde_bytes_reserve (&in, READ_SIZE) && (done = recv (from, in.data + in.size, in.room - in.size, 0)) > 0)
    {
      size_t at = 0, size;
      int command;

      in.size += done;
      while (is_open && is_understood && in.size - at >= TDE_HEADER_SIZE &&
             (is_understood = tde_frame_read_header (in.data + at, &size, &command)) && in.size - at - TDE_HEADER_SIZE >= size)
        {
          TDE_AUTO (tde_bytes_clear) TdeBytes out = { 0 };
          bool is_edited;

          pthread_mutex_lock (&lock);
          is_edited = edit (&out, command, (TdeReader){ .data = in.data + at + TDE_HEADER_SIZE, .size = size });
          pthread_mutex_unlock (&lock);
          is_open = is_edited ? send_frames (to, &out) : send_all (to, in.data + at, TDE_HEADER_SIZE + size);
          at += TDE_HEADER_SIZE + size;
        }
      if (!is_understood)
        is_open = send_all (to, in.data + at, in.size - at), at = in.size;
      if (at > 0)
        memmove (in.data, in.data + at, in.size -= at);
    }
  send_all (to, in.data, in.size);
  /* Each side learns of the other's end as it would without us. */
  shutdown (to, SHUT_WR);
  shutdown (from, SHUT_RD);
}

static void *
pass_commands (void *unused __attribute__ ((unused)))
{
  pass_on (peer, worker, on_command);
  return NULL;
}

static void
serve (int which)
{
  pthread_t commands;

  pthread_mutex_lock (&lock);
  worker = accept4 (sockets[which].listener, NULL, NULL, SOCK_CLOEXEC);
  peer = worker >= 0 && sockets[which].theirs.size > 0 ? tde_connect_to_socket (sockets[which].theirs.data, false, 0) : -1;
  pthread_mutex_unlock (&lock);
  if (peer >= 0 && pthread_create (&commands, NULL, pass_commands, NULL) == 0)
    {
      pass_on (worker, peer, on_result);
      shutdown (peer, SHUT_RDWR);
      shutdown (worker, SHUT_RDWR);
      pthread_join (commands, NULL);
    }
  pthread_mutex_lock (&lock);
  close (worker);
  close (peer);
  worker = peer = -1;
  pthread_cond_signal (&has_hung_up);
  pthread_mutex_unlock (&lock);
}

static void *
serve_forever (void *unused __attribute__ ((unused)))
{
  struct pollfd ready[] = { { .fd = sockets[POOL].listener, .events = POLLIN }, { .fd = sockets[PROGRAM].listener, .events = POLLIN } };

  while (poll (ready, TDE_COUNT (ready), -1) < 0 || ((ready[POOL].revents | ready[PROGRAM].revents) & POLLNVAL) == 0)
    if ((ready[POOL].revents | ready[PROGRAM].revents) != 0)
      serve (ready[PROGRAM].revents != 0 ? PROGRAM : POOL);
  return NULL;
}

/* The worker reports some errors and exits at once. */
static void
pass_on_last_words (void)
{
  struct timespec deadline;

  if (getpid () != own_pid)
    return;
  clock_gettime (CLOCK_REALTIME, &deadline);
  deadline.tv_sec += 2;
  pthread_mutex_lock (&lock);
  if (worker >= 0 && shutdown (worker, SHUT_RD) == 0)
    pthread_cond_timedwait (&has_hung_up, &lock, &deadline);
  pthread_mutex_unlock (&lock);
}

/* The worker connects only to a path. Ours is reached through /proc, so no file is left if it is killed. */
static bool
listen_for (int         which,
            const char *theirs)
{
  struct sockaddr_un address = { .sun_family = AF_UNIX };
  int listener = sockets[which].listener = socket (AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  int file = -1;

  if (snprintf (address.sun_path, sizeof address.sun_path, "%s/hidden-%d", private_folder, own_pid) < (int) sizeof address.sun_path &&
      bind (listener, (struct sockaddr *) &address, sizeof address) == 0)
    {
      file = open (address.sun_path, O_PATH | O_CLOEXEC);
      unlink (address.sun_path);
    }
  snprintf (sockets[which].ours, sizeof sockets[which].ours, "/proc/self/fd/%d", file);
  tde_bytes_add (&sockets[which].theirs, theirs, strlen (theirs) + 1);
  return listen (listener, 2) == 0 && close (tde_connect_to_socket (sockets[which].ours, false, 0)) == 0 &&
         close (accept (listener, NULL, NULL)) == 0;
}

bool
tde_relay_start (char **pool_socket,
                 char **program_socket)
{
  const char *slash = strrchr (*program_socket, '/');
  sigset_t all, before;
  pthread_t thread;
  bool has_started;

  if (slash == NULL)
    return false;
  own_pid = getpid ();
  snprintf (private_folder, sizeof private_folder, "%.*s", (int) (slash - *program_socket), *program_socket);
  tde_names_init ();
  /* The worker relies on a signal to interrupt its own thread. */
  sigfillset (&all);
  pthread_sigmask (SIG_SETMASK, &all, &before);
  has_started = listen_for (POOL, *pool_socket) && listen_for (PROGRAM, *program_socket) &&
                pthread_create (&thread, NULL, serve_forever, NULL) == 0;
  pthread_sigmask (SIG_SETMASK, &before, NULL);
  if (!has_started)
    return false;
  atexit (pass_on_last_words);
  if ((*pool_socket)[0] != '\0')
    *pool_socket = sockets[POOL].ours;
  *program_socket = sockets[PROGRAM].ours;
  return true;
}
