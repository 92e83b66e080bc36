/* GIO tells local_file_add_info() neither of the caller's GCancellable nor of the kind of query. */
#include "local-file.h"

#include "live.h"
#include "programs.h"

#include <dlfcn.h>

/* A test changes this, to stand for a GLib that is not as expected. */
#ifndef LOCAL_FILE_TYPE
#define LOCAL_FILE_TYPE "GLocalFile"
#endif

static GFileIface own;
static GFileInfo *(*own_next_file) (GFileEnumerator *, GCancellable *, GError **);
static GQuark real_file_quark;
static GQuark has_begun_quark;
static _Thread_local gboolean is_listing;

gboolean
tde_local_file_is_listing (void)
{
  return is_listing;
}

void
tde_local_file_make_alias (GFile *alias,
                           GFile *real)
{
  g_object_set_qdata_full (G_OBJECT (alias), real_file_quark, g_object_ref (real), g_object_unref);
}

static GFileInfo *
query_info (GFile                *file,
            const char           *attributes,
            GFileQueryInfoFlags   flags,
            GCancellable         *cancellable,
            GError              **error)
{
  GFile *real = g_object_get_qdata (G_OBJECT (file), real_file_quark);
  GFileInfo *info;

  if (cancellable != NULL)
    g_cancellable_push_current (cancellable);
  info = own.query_info (real != NULL ? real : file, attributes, flags, cancellable, error);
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

/* A file manager may open GTK's file dialog, which would take an alias for a file. */
static gboolean
is_in_gtk (void *caller)
{
  Dl_info info;

  return dladdr (caller, &info) != 0 &&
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
  /* Events come from the main loop. */
  gboolean can_follow = context == NULL || context == g_main_context_default ();

  /* g_file_monitor_directory() ends in a jump to here, so the caller is its own. */
  if (monitor != NULL && can_follow && tde_get_program () == TDE_PROGRAM_FOLLOWS && !is_in_gtk (__builtin_return_address (0)))
    tde_live_add_monitor (monitor, g_file_peek_path (file));
  return monitor;
}

void
tde_local_file_hook (void)
{
  g_autoptr (GFile) root = g_vfs_get_file_for_path (g_vfs_get_local (), "/");
  GFileIface *methods = G_FILE_GET_IFACE (root);

  if (real_file_quark != 0 || !g_str_equal (G_OBJECT_TYPE_NAME (root), LOCAL_FILE_TYPE) || methods->query_info == NULL ||
      methods->enumerate_children == NULL || methods->monitor_dir == NULL)
    return;
  real_file_quark = g_quark_from_static_string ("tde-hidden-real-file");
  has_begun_quark = g_quark_from_static_string ("tde-hidden-has-begun");
  own.query_info = methods->query_info;
  own.enumerate_children = methods->enumerate_children;
  own.monitor_dir = methods->monitor_dir;
  methods->query_info = query_info;
  methods->enumerate_children = enumerate_children;
  methods->monitor_dir = monitor_dir;
}
