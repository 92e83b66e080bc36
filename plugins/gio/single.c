/* A call to the daemon takes fifty times as long as GIO's own query. So when a program asks about
 * file after file of one folder with no pause, we ask about all of them at once. Those answers
 * last only as long as that burst.
 */
#include "single.h"

#include <string.h>

#define QUERIES_BEFORE_READING 8
#define LONGEST_GAP_US 1000
#define LONGEST_USE_US 100000
#define MAX_NAMES 65536

/* It is only ever tried, so no thread waits for it, and a fork may leave it locked. */
static GMutex lock;
static gint is_outdated;

static struct
{
  char *folder;
  guint n_queries;
  gint64 last_at;
  gint64 read_at;
  GString *names;
  GHashTable *answers; /* each plus one */
} burst;

gboolean
tde_classify (TdeQuestion *question,
              guint8      *answers)
{
  GCancellable *cancellable = g_cancellable_get_current ();
  gboolean is_answered;

  question->cancel_fd = g_cancellable_get_fd (cancellable);
  is_answered = tde_daemon_classify (question, answers);
  if (question->cancel_fd >= 0)
    g_cancellable_release_fd (cancellable);
  question->cancel_fd = -1;
  return is_answered;
}

static void
drop_answers (void)
{
  g_clear_pointer (&burst.answers, g_hash_table_unref);
  if (burst.names != NULL)
    g_string_free (g_steal_pointer (&burst.names), TRUE);
}

static void
read_folder (void)
{
  g_autoptr (GDir) dir = g_dir_open (burst.folder, 0, NULL);
  g_autofree guint8 *answers = g_malloc (MAX_NAMES);
  TdeQuestion question = { .folder = burst.folder };
  const char *name;

  burst.names = g_string_new ("");
  burst.answers = g_hash_table_new (g_str_hash, g_str_equal);
  for (; dir != NULL && question.n_names < MAX_NAMES && (name = g_dir_read_name (dir)) != NULL; question.n_names++)
    g_string_append_len (burst.names, name, strlen (name) + 1);
  name = question.names = burst.names->str;
  if (tde_classify (&question, answers))
    for (gsize i = 0; i < question.n_names; i++, name += strlen (name) + 1)
      g_hash_table_insert (burst.answers, (char *) name, GUINT_TO_POINTER (answers[i] + 1));
  burst.read_at = g_get_monotonic_time ();
}

/* The answer plus one, or 0. */
static guint
find_in_burst (const char *folder,
               const char *name)
{
  gint64 now = g_get_monotonic_time ();

  if (g_atomic_int_and ((guint *) &is_outdated, 0) || now - burst.last_at > LONGEST_GAP_US || g_strcmp0 (folder, burst.folder) != 0)
    {
      drop_answers ();
      g_free (burst.folder);
      burst.folder = g_strdup (folder);
      burst.n_queries = 0;
    }
  if (now - burst.read_at > LONGEST_USE_US)
    drop_answers ();
  if (++burst.n_queries > QUERIES_BEFORE_READING && burst.answers == NULL)
    read_folder ();
  return burst.answers != NULL ? GPOINTER_TO_UINT (g_hash_table_lookup (burst.answers, name)) : 0;
}

gboolean
tde_single_ask (const char *folder,
                const char *name,
                guint8     *answer)
{
  gboolean has_burst = g_mutex_trylock (&lock);
  guint found = has_burst ? find_in_burst (folder, name) : 0;
  gboolean is_answered;

  *answer = found - 1;
  is_answered = found != 0 || tde_classify (&(TdeQuestion){ .folder = folder, .names = name, .n_names = 1 }, answer);
  if (has_burst)
    {
      burst.last_at = g_get_monotonic_time ();
      g_mutex_unlock (&lock);
    }
  return is_answered;
}

void
tde_single_forget (void)
{
  g_atomic_int_set (&is_outdated, 1);
}
