/* Makes `standard::is-hidden` of local files follow tde-hiddend.
 *
 * GIO ends each query on a local file by calling local_file_add_info() of the default GVfs. This
 * module adds a step to that method. It does not become the default GVfs itself: gvfs checks the
 * type of that object, and with a wrapper in its place it lists no network mounts.
 */
#define G_LOG_DOMAIN "tde-hidden"
#define G_LOG_USE_STRUCTURED

#include "hosts.h"
#include "listing.h"
#include "live.h"
#include "local-file.h"
#include "programs.h"

#define ABOVE_GVFS 1000

typedef void (*AddInfoFunc) (GVfs                  *vfs,
                             const char            *path,
                             guint64                device,
                             GFileAttributeMatcher *matcher,
                             GFileInfo             *info,
                             GCancellable          *cancellable,
                             gpointer              *extra_data,
                             GDestroyNotify        *free_extra_data);

/* GIO keeps one pointer for the length of a listing, and gvfs needs it too. */
typedef struct
{
  AddInfoFunc own_add_info;
  gpointer own_data;
  GDestroyNotify free_own_data;
  gboolean is_asked;
  TdeListing *listing;
} ExtraData;

static GQuark own_add_info_quark;

static void
extra_data_free (gpointer data)
{
  ExtraData *extra = data;

  if (extra->own_data != NULL && extra->free_own_data != NULL)
    extra->free_own_data (extra->own_data);
  g_clear_pointer (&extra->listing, tde_listing_free);
  g_free (extra);
}

static void
apply_rules (ExtraData  *extra,
             const char *path,
             GFileInfo  *info)
{
  const char *name = strrchr (path, '/') != NULL ? strrchr (path, '/') + 1 : path;

  switch (tde_live_get_verdict (&extra->listing, path, tde_local_file_is_listing ()))
    {
    case TDE_VERDICT_HIDDEN:
      g_file_info_set_is_hidden (info, TRUE);
      break;

    case TDE_VERDICT_SHOWN:
      g_file_info_set_is_hidden (info, FALSE);
      /* File managers hide "notes~" by this second attribute. */
      if (g_file_info_has_attribute (info, G_FILE_ATTRIBUTE_STANDARD_IS_BACKUP))
        g_file_info_set_attribute_boolean (info, G_FILE_ATTRIBUTE_STANDARD_IS_BACKUP, FALSE);
      break;

    case TDE_VERDICT_NO_RULE:
      /* Of GIO's three reasons, the dot no longer counts. Its copy of .hidden can be 10 s old. */
      if (g_file_info_get_attribute_boolean (info, G_FILE_ATTRIBUTE_STANDARD_IS_HIDDEN) &&
          !g_str_equal (name, "lost+found") && !tde_listing_is_in_dot_hidden (extra->listing, name))
        g_file_info_set_is_hidden (info, FALSE);
      break;

    case TDE_VERDICT_UNKNOWN:
      break;
    }
}

static void
add_info (GVfs                  *vfs,
          const char            *path,
          guint64                device,
          GFileAttributeMatcher *matcher,
          GFileInfo             *info,
          GCancellable          *cancellable,
          gpointer              *extra_data,
          GDestroyNotify        *free_extra_data)
{
  ExtraData *extra = *extra_data;

  if (extra == NULL)
    {
      GType hooked = g_type_next_base (G_OBJECT_TYPE (vfs), G_TYPE_VFS);

      *extra_data = extra = g_new0 (ExtraData, 1);
      *free_extra_data = extra_data_free;
      extra->own_add_info = (AddInfoFunc) g_type_get_qdata (hooked, own_add_info_quark);
      extra->is_asked = g_file_attribute_matcher_matches (matcher, G_FILE_ATTRIBUTE_STANDARD_IS_HIDDEN) &&
                        tde_get_program () != TDE_PROGRAM_EXEMPT;
    }

  if (extra->own_add_info != NULL)
    extra->own_add_info (vfs, path, device, matcher, info, cancellable, &extra->own_data, &extra->free_own_data);
  if (extra->is_asked)
    apply_rules (extra, path, info);
}

/* GIO calls this as it looks for the default GVfs, before any is in use. We decline, so it goes on
 * to the one that it would have taken anyway. */
static gboolean
hook_the_others (GVfs *self)
{
  GIOExtensionPoint *point = g_io_extension_point_lookup (G_VFS_EXTENSION_POINT_NAME);

  for (GList *l = g_io_extension_point_get_extensions (point); l != NULL; l = l->next)
    {
      GType type = g_type_next_base (g_io_extension_get_type (l->data), G_TYPE_VFS);
      GVfsClass *class;

      if (type == G_OBJECT_TYPE (self))
        continue;
      /* Never released: a class that is loaded again would lack the hook. */
      class = g_type_class_ref (type);
      if (class->local_file_add_info == add_info)
        continue;
      g_type_set_qdata (type, own_add_info_quark, (gpointer) class->local_file_add_info);
      class->local_file_add_info = add_info;
    }
  tde_local_file_hook ();
  return FALSE;
}

static void
hook_class_init (gpointer class,
                 gpointer data G_GNUC_UNUSED)
{
  G_VFS_CLASS (class)->is_active = hook_the_others;
}

static void
log_pause (int         ms,
           const char *reason)
{
  g_debug ("GIO's own answers apply for %d s: %s", (ms + 999) / 1000, reason);
}

#pragma GCC visibility push(default)

void
g_io_module_load (GIOModule *module)
{
  const char *type_name = "TdeHiddenFilesHook";
  GType type;

  if (tde_is_switched_off ("TDE_HIDDEN_GIO_DISABLE") || g_type_from_name (type_name) != G_TYPE_INVALID)
    {
      g_debug ("not attached: TDE_HIDDEN_GIO_DISABLE is set, or another copy of the module is loaded");
      return;
    }

  /* Other classes will point into this code, so it must stay loaded. */
  g_type_module_use (G_TYPE_MODULE (module));
  tde_live_init (tde_host_attach, tde_host_refresh);
  tde_daemon_on_pause = log_pause;
  own_add_info_quark = g_quark_from_static_string ("tde-hidden-own-add-info");
  type = g_type_register_static_simple (G_TYPE_VFS, type_name, sizeof (GVfsClass), hook_class_init,
                                        sizeof (GVfs), NULL, 0);
  g_io_extension_point_implement (G_VFS_EXTENSION_POINT_NAME, type, "tde-hidden", ABOVE_GVFS);
}

void
g_io_module_unload (GIOModule *module G_GNUC_UNUSED)
{
}

char **
g_io_module_query (void)
{
  return g_strsplit (G_VFS_EXTENSION_POINT_NAME, ",", -1);
}

#pragma GCC visibility pop
