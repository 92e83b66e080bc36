#include "daemon.h"

#include "bus.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/stat.h>

/* The tests raise this, to pass on a busy machine. */
#ifndef TIMEOUT_MS
#define TIMEOUT_MS 900
#endif
/* So long before the timeout, a ping tells a slow folder from a daemon that hangs. */
#define PING_MS (TIMEOUT_MS / 4)

/* A pause is a hundred times as long as the failure took, within these. Ticks fit an int on any machine. */
#define TICK_MS 100
#define LONGEST_PAUSE_TICKS 300

void (*tde_daemon_on_pause) (int, const char *);

/* A thread takes a connection out of here for the length of its call. So there is no lock that one
 * thread could wait for, or that a fork could leave locked. */
static _Atomic (TdeConnection *) idle[4];
/* One whose call we stopped waiting for. */
static _Atomic (TdeConnection *) overdue;

static atomic_int paused_until;
static atomic_int no_early_end_until;
static struct
{
  atomic_uint hash;
  atomic_int until;
} slow_folders[16];

static int
now_in_ticks (void)
{
  return tde_now () / TICK_MS;
}

/* In the first of the places that is free. If none is, it is closed. */
static void
keep (TdeConnection             *connection,
      _Atomic (TdeConnection *) *places,
      size_t                     n_places)
{
  for (size_t i = 0; i < n_places; i++)
    if (atomic_compare_exchange_strong (&places[i], &(TdeConnection *){ NULL }, connection))
      return;
  tde_connection_free (connection);
}

static TdeConnection *
take_connection (void)
{
  tde_connection_free (atomic_exchange (&overdue, NULL));
  for (size_t i = 0; i < TDE_COUNT (idle); i++)
    {
      TdeConnection *found = atomic_exchange (&idle[i], NULL);

      if (found != NULL && tde_connection_is_ours (found) && !tde_connection_has (found, POLLHUP))
        return found;
      tde_connection_free (found);
    }
  return tde_connection_open ();
}

static bool
has_late_reply (void)
{
  TdeConnection *late = atomic_exchange (&overdue, NULL);
  bool is_ours = late != NULL && tde_connection_is_ours (late);

  if (is_ours && !tde_connection_has (late, POLLIN))
    return keep (late, &overdue, 1), false;
  tde_connection_free (late);
  return is_ours;
}

static unsigned
hash_of (const char *text)
{
  unsigned hash = 2166136261;

  while (*text != '\0')
    hash = (hash ^ (uint8_t) *text++) * 16777619;
  return hash;
}

/* A daemon that was only slow to start, as at login, ends the pause by its late reply. One that is
 * slow again has to sit the next pause out. */
static bool
is_paused (const char *folder)
{
  unsigned hash = hash_of (folder);
  size_t slot = hash % TDE_COUNT (slow_folders);
  int now = now_in_ticks ();

  if (slow_folders[slot].hash == hash && now < slow_folders[slot].until)
    return true;
  if (now >= paused_until)
    return false;
  if (now < no_early_end_until || !has_late_reply ())
    return true;
  no_early_end_until = now + LONGEST_PAUSE_TICKS;
  paused_until = 0;
  return false;
}

void
tde_daemon_end_pause (void)
{
  paused_until = 0;
  for (size_t i = 0; i < TDE_COUNT (slow_folders); i++)
    slow_folders[i].until = 0;
}

/* For that folder, or with NULL for all. */
static void
pause_after (int64_t     start,
             const char *reason,
             const char *folder)
{
  int64_t ticks = 1 + (tde_now () - start) * 100 / TICK_MS;
  size_t slot = folder != NULL ? hash_of (folder) % TDE_COUNT (slow_folders) : 0;

  ticks = ticks < LONGEST_PAUSE_TICKS ? ticks : LONGEST_PAUSE_TICKS;
  if (folder != NULL)
    slow_folders[slot].hash = hash_of (folder);
  *(folder != NULL ? &slow_folders[slot].until : &paused_until) = now_in_ticks () + ticks;
  if (tde_daemon_on_pause != NULL)
    tde_daemon_on_pause (ticks * TICK_MS, reason);
}

static size_t
size_of_names (const char *names,
               size_t      n_names)
{
  size_t size = 0;

  for (size_t i = 0; i < n_names; i++)
    size += strlen (names + size) + 1;
  return size;
}

void
tde_daemon_drop (TdeQuestion *question)
{
  tde_connection_free (question->asked);
  question->asked = NULL;
}

void
tde_daemon_ask_ahead (TdeQuestion *question)
{
  TdeCall call = { .destination = TDE_DAEMON, .member = "classify", .signature = "ayay" };
  int64_t start = tde_now ();
  int error;

  if (is_paused (question->folder))
    return;
  if ((question->asked = take_connection ()) == NULL)
    return pause_after (start, "there is no session bus on a Unix socket", NULL);
  call.arguments[0].data = question->folder;
  call.arguments[0].size = strlen (question->folder);
  call.arguments[1].data = question->names;
  call.arguments[1].size = size_of_names (question->names, question->n_names);
  if ((error = tde_connection_send (question->asked, &call, (TdeWait){ start + TIMEOUT_MS, question->cancel_fd })) == 0)
    return;
  tde_daemon_drop (question);
  if (error != ECANCELED)
    pause_after (start, strerror (error), NULL);
}

static int
wait_for_reply (TdeQuestion *question,
                int64_t      start,
                TdeMessage  *reply,
                bool        *is_alive)
{
  const TdeCall ping = { .destination = TDE_DAEMON, .member = "Ping", .signature = "" };
  uint32_t serial = tde_connection_get_serial (question->asked);
  TdeWait wait = { start + TIMEOUT_MS - PING_MS, question->cancel_fd };
  int error;

  do
    {
      error = tde_connection_receive (question->asked, reply, wait);
      if (error == 0 && reply->reply_serial == serial)
        break;
      *is_alive |= error == 0 && reply->reply_serial == serial + 1 && reply->error_name[0] == '\0';
      if (error == ETIMEDOUT && wait.deadline < start + TIMEOUT_MS)
        {
          wait.deadline += PING_MS;
          error = tde_connection_send (question->asked, &ping, wait);
        }
      else if (error == 0 && tde_now () > start + TIMEOUT_MS)
        error = ETIMEDOUT;
    }
  while (error == 0);
  return error;
}

/* One call. Gives 0, E2BIG if the daemon wants fewer names at a time, or another errno. */
static int
ask (TdeQuestion *question,
     uint8_t     *answers,
     int64_t      start)
{
  bool is_alive = false;
  TdeMessage reply;
  int error;

  if (question->asked != NULL && !tde_connection_is_ours (question->asked))
    tde_daemon_drop (question);
  if (question->asked == NULL)
    tde_daemon_ask_ahead (question);
  if (question->asked == NULL)
    return ENOTCONN;

  if ((error = wait_for_reply (question, start, &reply, &is_alive)) != 0)
    {
      if (error != ECANCELED)
        pause_after (start, is_alive ? "the folder is slow" : strerror (error), is_alive ? question->folder : NULL);
      keep (question->asked, &overdue, error == ETIMEDOUT && !is_alive ? 1 : 0);
      question->asked = NULL;
      return error;
    }

  if (strcmp (reply.signature, "ayu") == 0 && tde_read_u32 (&reply.body) == question->n_names &&
      tde_read (&reply.body, question->n_names) != NULL)
    memcpy (answers, reply.body.data + 4, question->n_names);
  else if (strstr (reply.error_name, ".LimitsExceeded") != NULL)
    error = E2BIG;
  else
    {
      /* This error comes from the bus at no cost, and the daemon may be about to start, so the pause is the shortest. */
      if (strstr (reply.error_name, ".ServiceUnknown") != NULL)
        start = tde_now ();
      pause_after (start, reply.error_name[0] != '\0' ? reply.error_name : "the reply does not fit the question", NULL);
      error = EBADMSG;
    }
  keep (question->asked, idle, TDE_COUNT (idle));
  question->asked = NULL;
  return error;
}

bool
tde_daemon_classify (TdeQuestion *question,
                     uint8_t     *answers)
{
  TdeQuestion part = *question;

  question->asked = NULL;
  for (size_t left = question->n_names; left > 0;)
    {
      int error = ask (&part, answers, tde_now ());

      if (error == E2BIG && part.n_names > 1)
        {
          part.n_names /= 2;
          continue;
        }
      if (error != 0)
        return false;
      part.names += size_of_names (part.names, part.n_names);
      answers += part.n_names;
      left -= part.n_names;
      part.n_names = part.n_names < left ? part.n_names : left;
    }
  return true;
}

TdeVerdict
tde_choose_verdict (uint8_t     answer,
                    const char *folder,
                    const char *name,
                    int         type)
{
  TdeVerdict as_file = answer & 3, as_folder = answer >> 2 & 3, as_link_to_folder = answer >> 4 & 3;
  char path[PATH_MAX];
  struct stat status;

  if (type == DT_DIR)
    return as_folder;
  if ((type != DT_UNKNOWN && type != DT_LNK) || (as_file == as_folder && as_file == as_link_to_folder))
    return as_file;
  if (snprintf (path, sizeof path, "%s/%s", folder, name) >= PATH_MAX || stat (path, &status) != 0 || !S_ISDIR (status.st_mode))
    return as_file;
  return lstat (path, &status) == 0 && S_ISLNK (status.st_mode) ? as_link_to_folder : as_folder;
}

bool
tde_is_switched_off (const char *variable)
{
  const char *value = getenv (variable);

  return value != NULL && value[0] != '\0' && strcmp (value, "0") != 0;
}
