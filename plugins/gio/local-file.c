/* GIO tells local_file_add_info() neither of the caller's GCancellable nor of the kind of query. */
#define G_LOG_DOMAIN "tde-hidden"
#define G_LOG_USE_STRUCTURED

#include "local-file.h"

#include "change.h"
#include "live.h"
#include "programs.h"

/* A test changes this, to stand for a GLib that is not as expected. */
#ifndef LOCAL_FILE_TYPE
#define LOCAL_FILE_TYPE "GLocalFile"
#endif

static GFileIface own;
static GFileInfo *(*own_next_file) (GFileEnumerator *, GCancellable *, GError **);
static GQuark has_begun_quark;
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
  info = own.query_info (tde_alias_resolve (file), attributes, flags, cancellable, error);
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

  /* A listing begins with its first file: Nautilus 48 holds an enumerator that it never reads for each open folder.
   * A program that shows no folder takes no lock, which a fork could leave locked. */
  if (tde_get_program () == TDE_PROGRAM_FOLLOWS && g_object_replace_qdata (G_OBJECT (enumerator), has_begun_quark, NULL, enumerator, NULL, NULL))
    tde_live_add_listing (enumerator, g_file_peek_path (g_file_enumerator_get_container (enumerator)));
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
  return enumerator;
}

/* A file manager may open GTK's file dialog, which would take an alias for a file. The dialog's monitors have no
 * flags, whereas the monitor of a file manager's view always has some. */
static gboolean
may_be_of_a_dialog (GFileMonitorFlags flags)
{
  return flags == G_FILE_MONITOR_NONE && g_type_from_name ("GtkFileSystemModel") != G_TYPE_INVALID;
}

static GFileMonitor *
monitor_dir (GFile              *file,
             GFileMonitorFlags   flags,
             GCancellable       *cancellable,
             GError            **error)
{
  GFileMonitor *monitor = own.monitor_dir (file, flags, cancellable, error);
  GMainContext *context = g_main_context_get_thread_default ();
  /* Events come from the main loop. */
  gboolean can_follow = context == NULL || context == g_main_context_default ();

  if (monitor != NULL && can_follow && tde_get_program () == TDE_PROGRAM_FOLLOWS && !may_be_of_a_dialog (flags))
    tde_live_add_monitor (monitor, g_file_peek_path (file));
  return monitor;
}

void
tde_local_file_hook (void)
{
  g_autoptr (GFile) root = g_vfs_get_file_for_path (g_vfs_get_local (), "/");
  GFileIface *methods = G_FILE_GET_IFACE (root);

  if (has_begun_quark != 0)
    return;
  if (!g_str_equal (G_OBJECT_TYPE_NAME (root), LOCAL_FILE_TYPE) || methods->query_info == NULL ||
      methods->enumerate_children == NULL || methods->monitor_dir == NULL)
    {
      g_debug ("not attached, so open windows do not follow a change: GLib's local files are not as expected");
      return;
    }
  has_begun_quark = g_quark_from_static_string ("tde-hidden-has-begun");
  own.query_info = methods->query_info;
  own.enumerate_children = methods->enumerate_children;
  own.monitor_dir = methods->monitor_dir;
  methods->query_info = query_info;
  methods->enumerate_children = enumerate_children;
  methods->monitor_dir = monitor_dir;
}
