/* GIO tells local_file_add_info() neither of the caller's GCancellable nor of the kind of query. */
#include "local-file.h"

#include "libfm.h"
#include "live.h"
#include "programs.h"

#include <dlfcn.h>

/* A test changes this, to stand for a GLib that is not as expected. */
#ifndef LOCAL_FILE_TYPE
#define LOCAL_FILE_TYPE "GLocalFile"
#endif

static GFileIface own;
static GFileInfo *(*own_next_file) (GFileEnumerator *, GCancellable *, GError **);
static gboolean (*is_path_hidden) (const char *);
static _Thread_local gboolean is_listing;

gboolean
tde_local_file_is_listing (void)
{
  return is_listing;
}

static GFileInfo *
query_info (GFile                *file,
            const char           *attributes,
            GFileQueryInfoFlags   flags,
            GCancellable         *cancellable,
            GError              **error)
{
  GFileInfo *info;

  if (cancellable != NULL)
    g_cancellable_push_current (cancellable);
  info = own.query_info (file, attributes, flags, cancellable, error);
  if (cancellable != NULL)
    g_cancellable_pop_current (cancellable);
  return info;
}

static GFileInfo *
next_file (GFileEnumerator  *enumerator,
           GCancellable     *cancellable,
           GError          **error)
{
  GFileInfo *info;

  if (cancellable != NULL)
    g_cancellable_push_current (cancellable);
  is_listing = TRUE;
  info = own_next_file (enumerator, cancellable, error);
  is_listing = FALSE;
  if (cancellable != NULL)
    g_cancellable_pop_current (cancellable);
  return info;
}

static GFileEnumerator *
enumerate_children (GFile                *file,
                    const char           *attributes,
                    GFileQueryInfoFlags   flags,
                    GCancellable         *cancellable,
                    GError              **error)
{
  GFileEnumerator *enumerator = own.enumerate_children (file, attributes, flags, cancellable, error);
  GFileEnumeratorClass *class = enumerator != NULL ? G_FILE_ENUMERATOR_GET_CLASS (enumerator) : NULL;

  if (class != NULL && own_next_file == NULL && g_atomic_pointer_compare_and_exchange (&own_next_file, NULL, class->next_file))
    g_atomic_pointer_set (&class->next_file, next_file);
  /* A program that shows no folder takes no lock, which a fork could leave locked. */
  if (enumerator != NULL && (tde_get_program () == TDE_PROGRAM_FOLLOWS || g_type_from_name ("GtkFileSystemModel") != 0))
    tde_live_add_listing (enumerator, g_file_peek_path (file));
  return enumerator;
}

/* Of all that GTK monitors, only the folder in its file dialog is asked for with no flags. */
static gboolean
is_file_dialog (GFileMonitorFlags  flags,
                void              *caller)
{
  Dl_info info;

  return flags == G_FILE_MONITOR_NONE && dladdr (caller, &info) != 0 &&
         (strstr (info.dli_fname, "/libgtk-3.so") != NULL || strstr (info.dli_fname, "/libgtk-4.so") != NULL);
}

static GFileMonitor *
monitor_dir (GFile              *file,
             GFileMonitorFlags   flags,
             GCancellable       *cancellable,
             GError            **error)
{
  GFileMonitor *monitor = own.monitor_dir (file, flags, cancellable, error);
  GMainContext *context = g_main_context_get_thread_default ();
  TdeProgram program = tde_get_program ();
  /* Events come from the main loop. */
  gboolean can_follow = context == NULL || context == g_main_context_default ();

  if (monitor == NULL || program == TDE_PROGRAM_EXEMPT)
    return monitor;
  if (program == TDE_PROGRAM_FOLLOWS)
    tde_libfm_hook (is_path_hidden);
  /* g_file_monitor_directory() ends in a jump to here, so the caller is its own. */
  if (program == TDE_PROGRAM_FOLLOWS || is_file_dialog (flags, __builtin_return_address (0)))
    tde_live_add_monitor (monitor, g_file_peek_path (file), can_follow);
  return monitor;
}

void
tde_local_file_hook (gboolean (*is_hidden) (const char *))
{
  g_autoptr (GFile) root = g_vfs_get_file_for_path (g_vfs_get_local (), "/");
  GFileIface *methods = G_FILE_GET_IFACE (root);

  if (is_path_hidden != NULL || !g_str_equal (G_OBJECT_TYPE_NAME (root), LOCAL_FILE_TYPE) || methods->query_info == NULL ||
      methods->enumerate_children == NULL || methods->monitor_dir == NULL)
    return;
  is_path_hidden = is_hidden;
  own.query_info = methods->query_info;
  own.enumerate_children = methods->enumerate_children;
  own.monitor_dir = methods->monitor_dir;
  methods->query_info = query_info;
  methods->enumerate_children = enumerate_children;
  methods->monitor_dir = monitor_dir;
}
