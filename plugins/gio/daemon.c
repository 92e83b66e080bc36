#define G_LOG_DOMAIN "tde-hidden"

#include "daemon.h"

#define NAME "org.trinitydesktop.HiddenFiles1"
#define OBJECT_PATH "/org/trinitydesktop/HiddenFiles1"

/* The tests raise this, to pass on a busy machine. */
#ifndef TIMEOUT_MS
#define TIMEOUT_MS 900
#endif

/* A refusal costs next to nothing, so a daemon that has just been started is soon tried. */
#define PAUSE_AFTER_REFUSAL_S 2
#define PAUSE_AFTER_WAIT_S 30
#define NOTICEABLE_WAIT_MS 250

/* In seconds of the monotonic clock. */
static gint paused_until;
static gint no_early_end_until;

static gint
now_in_seconds (void)
{
  return g_get_monotonic_time () / G_USEC_PER_SEC;
}

static gsize
size_of_names (const char *names,
               gsize       n_names)
{
  gsize size = 0;

  for (gsize i = 0; i < n_names; i++)
    size += strlen (names + size) + 1;
  return size;
}

static TdeConnection *
send_question (const char  *folder,
               const char  *names,
               gsize        n_names,
               gint64       start,
               GError     **error)
{
  g_autoptr (GDBusMessage) call = g_dbus_message_new_method_call (NAME, OBJECT_PATH, NAME, "classify");
  GVariant *packed = g_variant_new_fixed_array (G_VARIANT_TYPE_BYTE, names, size_of_names (names, n_names), 1);

  g_dbus_message_set_body (call, g_variant_new ("(^ay@ay)", folder, packed));
  return tde_bus_send (call, start + TIMEOUT_MS * G_TIME_SPAN_MILLISECOND, error);
}

static gboolean
receive_answers (TdeConnection  *asked,
                 gsize           n_names,
                 guint8         *answers,
                 gint64          start,
                 GError        **error)
{
  g_autoptr (GDBusMessage) reply = tde_bus_receive (asked, start + TIMEOUT_MS * G_TIME_SPAN_MILLISECOND, error);
  g_autoptr (GVariant) verdicts = NULL;

  if (reply == NULL || g_dbus_message_to_gerror (reply, error))
    return FALSE;
  if (g_strcmp0 (g_dbus_message_get_signature (reply), "ayu") == 0)
    verdicts = g_variant_get_child_value (g_dbus_message_get_body (reply), 0);
  if (verdicts == NULL || g_variant_get_size (verdicts) != n_names)
    {
      g_set_error_literal (error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA, "The reply does not fit the question");
      return FALSE;
    }
  g_variant_store (verdicts, answers);
  return TRUE;
}

static gboolean
is_too_much (const GError *error)
{
  g_autofree char *name = g_dbus_error_get_remote_error (error);

  return name != NULL && g_str_has_suffix (name, ".LimitsExceeded");
}

static void
pause_after (const GError *error,
             GTimeSpan     waited)
{
  gint seconds = waited >= NOTICEABLE_WAIT_MS * G_TIME_SPAN_MILLISECOND ? PAUSE_AFTER_WAIT_S : PAUSE_AFTER_REFUSAL_S;

  g_atomic_int_set (&paused_until, now_in_seconds () + seconds);
  g_debug ("GIO's own answers apply for %d s: %s", seconds, error->message);
}

/* A daemon that was only slow to start, as at login, ends the pause by its late reply. One that is
 * slow again has to sit the next pause out. */
static gboolean
is_paused (void)
{
  gint now = now_in_seconds ();

  if (now >= g_atomic_int_get (&paused_until))
    return FALSE;
  if (now < g_atomic_int_get (&no_early_end_until) || !tde_bus_take_late_reply ())
    return TRUE;
  g_atomic_int_set (&no_early_end_until, now + PAUSE_AFTER_WAIT_S);
  g_atomic_int_set (&paused_until, 0);
  return FALSE;
}

TdeConnection *
tde_daemon_ask_ahead (const char *folder,
                      const char *names,
                      gsize       n_names)
{
  g_autoptr (GError) error = NULL;
  gint64 start = g_get_monotonic_time ();
  TdeConnection *asked;

  if (is_paused ())
    return NULL;
  asked = send_question (folder, names, n_names, start, &error);
  if (asked == NULL)
    pause_after (error, g_get_monotonic_time () - start);
  return asked;
}

gboolean
tde_daemon_classify (const char    *folder,
                     const char    *names,
                     gsize          n_names,
                     TdeConnection *asked,
                     guint8        *answers)
{
  g_autoptr (TdeConnection) pending = asked;
  gsize at_once = n_names;

  if (pending != NULL && !tde_connection_is_ours (pending))
    g_clear_pointer (&pending, tde_connection_free);
  while (n_names > 0)
    {
      g_autoptr (GError) error = NULL;
      gint64 start = g_get_monotonic_time ();
      gsize count = MIN (at_once, n_names);

      if (is_paused ())
        return FALSE;
      if (pending == NULL)
        pending = send_question (folder, names, count, start, &error);
      if (pending != NULL && receive_answers (g_steal_pointer (&pending), count, answers, start, &error))
        {
          names += size_of_names (names, count);
          answers += count;
          n_names -= count;
        }
      else if (count > 1 && is_too_much (error))
        at_once = count / 2;
      else
        {
          pause_after (error, g_get_monotonic_time () - start);
          return FALSE;
        }
    }
  return TRUE;
}
