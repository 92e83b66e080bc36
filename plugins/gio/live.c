/* No event says that a file is now hidden. A file manager looks at a file again when it is told that
 * the file has gone and come back, so that is what it is told, for just the names whose verdict changed.
 */
#include "live.h"

#include "../common/follower.h"
#include "libfm.h"
#include "programs.h"
#include "single.h"

#include <glib-unix.h>

/* A program may list a folder first, and ask for a monitor afterwards. */
#define MOST_UNMONITORED 32
#define MOST_NAMES_UNMONITORED 50000
/* The program was told two things of a name, as when the rules change during a listing. Its window may have either. */
#define EITHER_LOOK GINT_TO_POINTER (-1)

typedef struct
{
  char *path;
  GHashTable *looks; /* what the program was told of each name, as a look */
  GSList *monitors;  /* a GWeakRef for each that follows */
  guint n_monitors;  /* of any kind */
  gboolean is_followed;
  gboolean lacks_answers;
  gboolean is_checking;
  gboolean needs_check;
} Folder;

/* For all that is below. */
static GMutex lock;
static GHashTable *folders;
static GQueue unmonitored;
static GSList *listings; /* the folder of each enumerator that is alive */
static TdeFollower *follower;
static guint update_source;

static void check (Folder *folder);

/* A verdict as a pointer that is never NULL. With none, GIO goes by the dot. */
static gpointer
look_of (const char *name,
         TdeVerdict  verdict)
{
  if (verdict == TDE_VERDICT_UNKNOWN)
    verdict = name[0] == '.' ? TDE_VERDICT_HIDDEN : TDE_VERDICT_NO_RULE;
  return GUINT_TO_POINTER (verdict + 1);
}

static void
weak_ref_free (gpointer ref)
{
  g_weak_ref_clear (ref);
  g_free (ref);
}

static void
folder_free (gpointer data)
{
  Folder *folder = data;

  g_slist_free_full (folder->monitors, weak_ref_free);
  g_hash_table_unref (folder->looks);
  g_free (folder->path);
  g_free (folder);
}

static Folder *
get_folder (const char *path,
            gboolean    creates)
{
  Folder *folder;

  if (folders == NULL)
    folders = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, folder_free);
  if ((folder = g_hash_table_lookup (folders, path)) != NULL || !creates)
    return folder;
  folder = g_new0 (Folder, 1);
  folder->path = g_strdup (path);
  folder->looks = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_hash_table_insert (folders, folder->path, folder);
  g_queue_push_tail (&unmonitored, folder);
  if (unmonitored.length > MOST_UNMONITORED)
    g_hash_table_remove (folders, ((Folder *) g_queue_pop_head (&unmonitored))->path);
  return folder;
}

static void
on_news (TdeNews     news,
         const char *path,
         gpointer    data G_GNUC_UNUSED)
{
  GHashTableIter all;
  Folder *folder;

  tde_single_forget ();
  for (g_hash_table_iter_init (&all, folders); g_hash_table_iter_next (&all, NULL, (gpointer *) &folder);)
    {
      if (!folder->is_followed)
        continue;
      if (news == TDE_NEWS_DAEMON)
        tde_follower_follow (follower, folder->path, TRUE);
      if (news == TDE_NEWS_ANSWERED ? folder->lacks_answers : news != TDE_NEWS_FOLDER || g_str_equal (path, folder->path))
        check (folder);
    }
}

static gboolean
on_readable (int          fd G_GNUC_UNUSED,
             GIOCondition condition G_GNUC_UNUSED,
             gpointer     data G_GNUC_UNUSED)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

  if (!tde_follower_read (follower, on_news, NULL))
    g_clear_pointer (&follower, tde_follower_free);
  return follower != NULL;
}

/* Tells the daemon what is followed now. Its reply says that a folder that lacks answers can have them. */
static void
update (void)
{
  GHashTableIter all;
  Folder *folder;

  for (g_hash_table_iter_init (&all, folders); g_hash_table_iter_next (&all, NULL, (gpointer *) &folder);)
    {
      gboolean follows = folder->monitors != NULL && folder->n_monitors > 0;

      if (follows && follower == NULL && (follower = tde_follower_new ()) != NULL)
        g_unix_fd_add (tde_follower_get_fd (follower), G_IO_IN, on_readable, NULL);
      if (follower != NULL && (follows != folder->is_followed || (follows && folder->lacks_answers)))
        tde_follower_follow (follower, folder->path, follows);
      folder->is_followed = follows;
      if (folder->n_monitors == 0 && !folder->is_checking && g_queue_find (&unmonitored, folder) == NULL)
        g_hash_table_iter_remove (&all);
    }
}

static gboolean
update_when_idle (gpointer data G_GNUC_UNUSED)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

  update_source = 0;
  update ();
  return G_SOURCE_REMOVE;
}

static void
update_soon (void)
{
  if (update_source == 0)
    update_source = g_idle_add_full (G_PRIORITY_DEFAULT, update_when_idle, NULL, NULL);
}

void
tde_live_note (const char *path,
               const char *name,
               TdeVerdict  verdict)
{
  gpointer look = look_of (name, verdict), told;
  gboolean is_sure = verdict != TDE_VERDICT_UNKNOWN;
  gboolean follows = tde_get_program () == TDE_PROGRAM_FOLLOWS;
  g_autoptr (GMutexLocker) locker = follows || g_atomic_pointer_get (&folders) != NULL ? g_mutex_locker_new (&lock) : NULL;
  Folder *folder = locker != NULL ? get_folder (path, follows) : NULL;

  if (folder == NULL || (folder->n_monitors == 0 && g_hash_table_size (folder->looks) >= MOST_NAMES_UNMONITORED))
    return;
  told = g_hash_table_lookup (folder->looks, name);
  if (folder->monitors != NULL && told != NULL && told != look)
    look = EITHER_LOOK, is_sure = FALSE;
  g_hash_table_insert (folder->looks, g_strdup (name), look);
  if (!is_sure && !folder->lacks_answers && folder->monitors != NULL)
    update_soon ();
  folder->lacks_answers |= !is_sure;
}

static void
on_listing_gone (gpointer  path,
                 GObject  *enumerator G_GNUC_UNUSED)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  Folder *folder = folders != NULL ? get_folder (path, FALSE) : NULL;

  if (folder != NULL && folder->lacks_answers && folder->monitors != NULL)
    update_soon ();
  listings = g_slist_remove (listings, path);
  g_free (path);
}

void
tde_live_add_listing (GFileEnumerator *enumerator,
                      const char      *path)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

  listings = g_slist_prepend (listings, g_strdup (path));
  g_object_weak_ref (G_OBJECT (enumerator), on_listing_gone, listings->data);
}

static void
on_monitor_gone (gpointer  data,
                 GObject  *monitor G_GNUC_UNUSED)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

  ((Folder *) data)->n_monitors--;
  update_soon ();
}

void
tde_live_add_monitor (GFileMonitor *monitor,
                      const char   *path,
                      gboolean      follows)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  Folder *folder = get_folder (path, TRUE);

  g_queue_remove (&unmonitored, folder);
  folder->n_monitors++;
  g_object_weak_ref (G_OBJECT (monitor), on_monitor_gone, folder);
  if (follows)
    {
      folder->monitors = g_slist_prepend (folder->monitors, g_new0 (GWeakRef, 1));
      g_weak_ref_init (folder->monitors->data, monitor);
    }
  /* At once, so that no change falls between this and the listing. */
  update ();
}

/* In a thread, as the folder may be large, or on a mount that does not answer. */
static void
read_looks (GTask        *task,
            gpointer      source G_GNUC_UNUSED,
            gpointer      path,
            GCancellable *cancellable G_GNUC_UNUSED)
{
  GHashTable *looks = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  TdeListing *listing = tde_listing_new (path, TRUE);
  g_autoptr (GDir) dir = g_dir_open (path, 0, NULL);
  TdeVerdict verdict;

  for (const char *name; dir != NULL && (name = g_dir_read_name (dir)) != NULL;)
    if ((verdict = tde_listing_get_verdict (listing, name)) != TDE_VERDICT_UNKNOWN)
      g_hash_table_insert (looks, g_strdup (name), look_of (name, verdict));
  tde_listing_free (listing);
  g_task_return_pointer (task, looks, (GDestroyNotify) g_hash_table_unref);
}

/* A window leaves a folder that has gone, and one whose parent has. */
static gboolean
is_in_view (const char *path)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  gsize length = strlen (path);
  GHashTableIter all;
  Folder *folder;

  for (g_hash_table_iter_init (&all, folders); g_hash_table_iter_next (&all, NULL, (gpointer *) &folder);)
    if (folder->n_monitors > 0 && g_str_has_prefix (folder->path, path) && strchr ("/", folder->path[length]) != NULL)
      return TRUE;
  return FALSE;
}

static void
tell (GPtrArray  *monitors,
      const char *path)
{
  g_autoptr (GFile) file = g_file_new_for_path (path);
  gboolean stays = is_in_view (path);

  for (guint i = 0; i < monitors->len; i++)
    {
      g_file_monitor_emit_event (monitors->pdata[i], file, NULL, stays ? G_FILE_MONITOR_EVENT_ATTRIBUTE_CHANGED : G_FILE_MONITOR_EVENT_DELETED);
      if (!stays)
        g_file_monitor_emit_event (monitors->pdata[i], file, NULL, G_FILE_MONITOR_EVENT_CREATED);
      g_file_monitor_emit_event (monitors->pdata[i], file, NULL, G_FILE_MONITOR_EVENT_CHANGES_DONE_HINT);
    }
}

static void
on_looks_read (GObject      *source G_GNUC_UNUSED,
               GAsyncResult *result,
               gpointer      data)
{
  g_autoptr (GHashTable) looks = g_task_propagate_pointer (G_TASK (result), NULL);
  g_autoptr (GPtrArray) monitors = g_ptr_array_new_with_free_func (g_object_unref);
  g_autoptr (GPtrArray) changed = g_ptr_array_new_with_free_func (g_free);
  Folder *folder = data;
  GHashTableIter all;
  gpointer name, look;

  g_mutex_lock (&lock);
  /* GTK's dialog adds a row for an event, and another when its listing comes to that name. */
  if (g_slist_find_custom (listings, folder->path, (GCompareFunc) strcmp) != NULL)
    g_hash_table_remove_all (looks), folder->lacks_answers = TRUE;
  for (g_hash_table_iter_init (&all, looks); g_hash_table_iter_next (&all, &name, &look);)
    {
      gpointer told = g_hash_table_lookup (folder->looks, name);

      /* In other programs nothing is noted until the dialog has its monitor, which may be after its listing. */
      if (told != look && (told != NULL || tde_get_program () != TDE_PROGRAM_FOLLOWS))
        g_ptr_array_add (changed, g_build_filename (folder->path, name, NULL));
      g_hash_table_insert (folder->looks, g_strdup (name), look);
    }
  for (GSList *l = folder->monitors, *next; l != NULL; l = next)
    {
      gpointer monitor = g_weak_ref_get (l->data);

      next = l->next;
      if (monitor != NULL)
        g_ptr_array_add (monitors, monitor);
      else
        weak_ref_free (l->data), folder->monitors = g_slist_delete_link (folder->monitors, l);
    }
  folder->is_checking = FALSE;
  if (folder->needs_check)
    check (folder);
  if (folder->monitors == NULL)
    update_soon ();
  g_mutex_unlock (&lock);

  if (changed->len > 0 && !tde_libfm_refilter ())
    for (guint i = 0; i < changed->len; i++)
      tell (monitors, changed->pdata[i]);
}

static void
check (Folder *folder)
{
  g_autoptr (GTask) task = NULL;

  folder->lacks_answers = FALSE;
  if ((folder->needs_check = folder->is_checking))
    return;
  folder->is_checking = TRUE;
  task = g_task_new (NULL, NULL, on_looks_read, folder);
  g_task_set_task_data (task, g_strdup (folder->path), g_free);
  g_task_run_in_thread (task, read_looks);
}
