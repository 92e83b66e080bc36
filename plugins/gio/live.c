/* Remembers what a file manager was told of each name in its open folders. When the daemon has news, the folder is
 * judged again, and the names whose verdict changed go to the `refresh` of tde_live_init().
 */
#include "live.h"

#include "../common/follower.h"
#include "programs.h"
#include "single.h"

#include <glib-unix.h>

/* Folders with no monitor are remembered too. A program may list a folder before it asks for a monitor, and after
 * closing a folder Thunar keeps the old marks of the files that its path bar or its clipboard still names. */
#define MAX_UNMONITORED 32
#define MAX_NAMES_UNMONITORED 50000
/* The program was told two things of a name, as when the rules change during a listing. Its window may have either. */
#define EITHER_LOOK GINT_TO_POINTER (-1)

typedef struct
{
  char *path;
  GHashTable *looks; /* what the program was told of each name, as a look */
  GHashTable *unseen; /* the names that changed while no view showed the folder */
  GSList *monitors;  /* a Monitor for each */
  gboolean is_followed;
  gboolean is_in_doubt; /* it is to be checked as soon as the daemon answers */
  gboolean is_checking;
  gboolean needs_check;
} Folder;

typedef struct
{
  Folder *folder;
  GWeakRef ref;
} Monitor;

static void (*attach_to_host) (void);
static TdeRefresh refresh_host;

/* For all that is below. */
static GMutex lock;
static GHashTable *folders;
static GQueue unmonitored;
static GSList *listings; /* the folder of each enumerator that is alive */
static TdeFollower *follower;
static guint update_source;

static void check (Folder *folder);

void
tde_live_init (void     (*attach) (void),
               TdeRefresh refresh)
{
  attach_to_host = attach;
  refresh_host = refresh;
}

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
folder_free (gpointer data)
{
  Folder *folder = data;

  g_hash_table_unref (folder->looks);
  g_hash_table_unref (folder->unseen);
  g_free (folder->path);
  g_free (folder);
}

static Folder *
find_folder (const char *path)
{
  return folders != NULL ? g_hash_table_lookup (folders, path) : NULL;
}

static Folder *
get_folder (const char *path)
{
  Folder *folder = find_folder (path);

  if (folder != NULL)
    return folder;
  if (folders == NULL)
    folders = g_hash_table_new_full (g_str_hash, g_str_equal, NULL, folder_free);
  while (unmonitored.length >= MAX_UNMONITORED)
    g_hash_table_remove (folders, ((Folder *) g_queue_pop_head (&unmonitored))->path);
  folder = g_new0 (Folder, 1);
  folder->path = g_strdup (path);
  folder->looks = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  folder->unseen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_hash_table_insert (folders, folder->path, folder);
  g_queue_push_tail (&unmonitored, folder);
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
      if (news == TDE_NEWS_ANSWERED ? folder->is_in_doubt : news != TDE_NEWS_FOLDER || g_str_equal (path, folder->path))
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

/* Tells the daemon what is followed now. Its reply says that a folder in doubt can be checked. */
static void
update (void)
{
  GHashTableIter all;
  Folder *folder;

  for (g_hash_table_iter_init (&all, folders); g_hash_table_iter_next (&all, NULL, (gpointer *) &folder);)
    {
      gboolean follows = folder->monitors != NULL;

      if (follows && follower == NULL && (follower = tde_follower_new ()) != NULL)
        g_unix_fd_add (tde_follower_get_fd (follower), G_IO_IN, on_readable, NULL);
      if (follower != NULL && (follows != folder->is_followed || (follows && folder->is_in_doubt)))
        tde_follower_follow (follower, folder->path, follows);
      folder->is_followed = follows;
      if (follows || folder->is_checking || g_queue_find (&unmonitored, folder) != NULL)
        continue;
      if (g_hash_table_size (folder->looks) > MAX_NAMES_UNMONITORED)
        g_hash_table_iter_remove (&all);
      else
        g_queue_push_tail (&unmonitored, folder);
    }
}

static gboolean
update_when_idle (gpointer data G_GNUC_UNUSED)
{
  g_mutex_lock (&lock);
  update_source = 0;
  update ();
  g_mutex_unlock (&lock);
  attach_to_host ();
  return G_SOURCE_REMOVE;
}

static void
update_soon (void)
{
  if (update_source == 0)
    update_source = g_idle_add_full (G_PRIORITY_DEFAULT, update_when_idle, NULL, NULL);
}

static void
note (const char *path,
      const char *name,
      TdeVerdict  verdict)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  Folder *folder = get_folder (path);
  gpointer look = look_of (name, verdict);
  gpointer told = g_hash_table_lookup (folder->looks, name);
  gboolean differs = told != NULL && told != look;

  if (told == NULL && folder->monitors == NULL && g_hash_table_size (folder->looks) >= MAX_NAMES_UNMONITORED)
    return;
  if (told != look)
    g_hash_table_insert (folder->looks, g_strdup (name), differs ? EITHER_LOOK : look);
  if (!differs && verdict != TDE_VERDICT_UNKNOWN)
    return;
  if (!folder->is_in_doubt && folder->monitors != NULL)
    update_soon ();
  folder->is_in_doubt = TRUE;
}

TdeVerdict
tde_live_get_verdict (TdeListing **listing,
                      const char  *path,
                      gboolean     is_whole)
{
  const char *slash = strrchr (path, '/');
  TdeVerdict verdict;

  if (path[0] != '/' || slash[1] == '\0')
    return TDE_VERDICT_UNKNOWN;
  if (*listing == NULL)
    {
      g_autofree char *folder = g_path_get_dirname (path);

      *listing = tde_listing_new (folder, is_whole);
    }
  verdict = tde_listing_get_verdict (*listing, slash + 1);
  if (tde_get_program () == TDE_PROGRAM_FOLLOWS)
    note (tde_listing_get_folder (*listing), slash + 1, verdict);
  return verdict;
}

static void
on_listing_gone (gpointer  path,
                 GObject  *enumerator G_GNUC_UNUSED)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  Folder *folder = find_folder (path);

  if (folder != NULL && folder->is_in_doubt && folder->monitors != NULL)
    update_soon ();
  listings = g_slist_remove (listings, path);
  g_free (path);
}

static gboolean
doubt_look (gpointer name,
            gpointer value G_GNUC_UNUSED,
            gpointer folder)
{
  g_hash_table_insert (((Folder *) folder)->looks, g_strdup (name), EITHER_LOOK);
  return TRUE;
}

void
tde_live_add_listing (GFileEnumerator *enumerator,
                      const char      *path)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  Folder *folder = find_folder (path);

  if (folder != NULL)
    g_hash_table_foreach_remove (folder->unseen, doubt_look, folder);
  listings = g_slist_prepend (listings, g_strdup (path));
  g_object_weak_ref (G_OBJECT (enumerator), on_listing_gone, listings->data);
  /* The program's first view may be younger than all its monitors. */
  if (folder != NULL && folder->monitors != NULL)
    update_soon ();
}

static void
on_monitor_gone (gpointer data)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  Monitor *monitor = data;

  monitor->folder->monitors = g_slist_remove (monitor->folder->monitors, monitor);
  g_weak_ref_clear (&monitor->ref);
  g_free (monitor);
  update_soon ();
}

/* Forgets the name of a file that has really gone. */
static void
on_event (GFileMonitor      *monitor G_GNUC_UNUSED,
          GFile             *file,
          GFile             *other G_GNUC_UNUSED,
          GFileMonitorEvent  event,
          Folder            *folder)
{
  g_autofree char *name = g_file_get_basename (file);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

  if (event == G_FILE_MONITOR_EVENT_DELETED || event == G_FILE_MONITOR_EVENT_MOVED_OUT || event == G_FILE_MONITOR_EVENT_RENAMED ||
      event == G_FILE_MONITOR_EVENT_MOVED)
    g_hash_table_remove (folder->looks, name);
}

void
tde_live_add_monitor (GFileMonitor *file_monitor,
                      const char   *path)
{
  Monitor *monitor = g_new0 (Monitor, 1);
  Folder *folder;

  g_weak_ref_init (&monitor->ref, file_monitor);
  g_mutex_lock (&lock);
  folder = monitor->folder = get_folder (path);
  g_queue_remove (&unmonitored, folder);
  /* The rules may have changed since the program was told. */
  folder->is_in_doubt |= folder->monitors == NULL && g_hash_table_size (folder->looks) > 0;
  folder->monitors = g_slist_prepend (folder->monitors, monitor);
  /* At once, so that no change falls between this and the listing. */
  update ();
  g_mutex_unlock (&lock);
  g_object_set_data_full (G_OBJECT (file_monitor), "tde-hidden-monitor", monitor, on_monitor_gone);
  g_signal_connect (file_monitor, "changed", G_CALLBACK (on_event), folder);
  /* PCManFM makes its first view before it enters the main loop. */
  if (g_main_context_acquire (NULL))
    {
      attach_to_host ();
      g_main_context_release (NULL);
    }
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

static void
take_looks (Folder     *folder,
            GHashTable *looks,
            TdeChange  *change)
{
  GHashTableIter all;
  gpointer name, told, look;

  for (g_hash_table_iter_init (&all, folder->looks); g_hash_table_iter_next (&all, &name, &told);)
    if ((look = g_hash_table_lookup (looks, name)) != NULL && look != told)
      {
        g_hash_table_add (change->names, g_strdup (name));
        g_hash_table_iter_replace (&all, look);
      }
  for (GSList *l = folder->monitors; l != NULL; l = l->next)
    {
      gpointer monitor = g_weak_ref_get (&((Monitor *) l->data)->ref);

      if (monitor != NULL)
        g_ptr_array_add (change->monitors, monitor);
    }
}

/* A check lasts until the program has taken the change in. A program asks about the changed files in several threads,
 * so the answers for two changes at once could reach its windows in the wrong order. */
static void
end_check (TdeChange *change)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  Folder *folder = change->done_data;
  GHashTableIter names;
  gpointer name;

  if (change->is_unseen)
    for (g_hash_table_iter_init (&names, change->names); g_hash_table_iter_next (&names, &name, NULL);)
      g_hash_table_add (folder->unseen, g_strdup (name));
  folder->is_checking = FALSE;
  if (folder->needs_check)
    check (folder);
  if (folder->monitors == NULL)
    update_soon ();
}

static void
on_looks_read (GObject      *source G_GNUC_UNUSED,
               GAsyncResult *result,
               gpointer      data)
{
  g_autoptr (GHashTable) looks = g_task_propagate_pointer (G_TASK (result), NULL);
  Folder *folder = data;
  g_autoptr (TdeChange) change = tde_change_new (folder->path, end_check, folder);

  g_mutex_lock (&lock);
  /* A window that is still listing the folder lacks some rows, and would get them with their old marks. */
  if (g_slist_find_custom (listings, folder->path, (GCompareFunc) strcmp) != NULL)
    folder->is_in_doubt = TRUE;
  else if (folder->monitors != NULL)
    take_looks (folder, looks, change);
  g_mutex_unlock (&lock);

  if (g_hash_table_size (change->names) > 0)
    refresh_host (change);
}

static void
check (Folder *folder)
{
  g_autoptr (GTask) task = NULL;

  folder->is_in_doubt = FALSE;
  if ((folder->needs_check = folder->is_checking))
    return;
  folder->is_checking = TRUE;
  task = g_task_new (NULL, NULL, on_looks_read, folder);
  g_task_set_task_data (task, g_strdup (folder->path), g_free);
  g_task_run_in_thread (task, read_looks);
}
