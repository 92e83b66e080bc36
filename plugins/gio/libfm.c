/* PCManFM lists folders by itself, through libfm, whose views take a filter. */
#include "change.h"
#include "live.h"
#include "widgets.h"

#include <dlfcn.h>

#define RESOLVE(name) ((fm.name = dlsym (RTLD_DEFAULT, "fm_" #name)) != NULL)

static struct
{
  GType (*folder_model_get_type) (void);
  void (*folder_model_add_filter) (GObject *model, gboolean (*is_shown) (gpointer file, gpointer data), gpointer data);
  void (*folder_model_apply_filters) (GObject *model);
  gboolean (*folder_model_get_show_hidden) (GObject *model);
  gpointer (*folder_model_get_folder_path) (GObject *model);
  gpointer (*file_info_get_path) (gpointer file);
  char *(*path_to_str) (gpointer path);
} fm;

static void (*own_constructed) (GObject *);
static GSList *models;

/* Anything but a local file has a URI for its path, and so no verdict. */
static gboolean
is_shown (gpointer file,
          gpointer model)
{
  g_autofree char *path = fm.path_to_str (fm.file_info_get_path (file));
  TdeListing *listing = NULL;
  /* Asked with the switch on too, so that the name is followed. */
  TdeVerdict verdict = tde_live_get_verdict (&listing, path, FALSE);

  g_clear_pointer (&listing, tde_listing_free);
  return verdict != TDE_VERDICT_HIDDEN || fm.folder_model_get_show_hidden (model);
}

static void
forget (gpointer  data G_GNUC_UNUSED,
        GObject  *model)
{
  models = g_slist_remove (models, model);
}

static void
constructed (GObject *model)
{
  own_constructed (model);
  fm.folder_model_add_filter (model, is_shown, model);
  models = g_slist_prepend (models, model);
  g_object_weak_ref (model, forget, NULL);
}

static void
refresh (TdeChange *change)
{
  tde_selections_freeze ();
  for (GSList *l = models; l != NULL; l = l->next)
    {
      gpointer folder = fm.folder_model_get_folder_path (l->data);
      g_autofree char *path = folder != NULL ? fm.path_to_str (folder) : NULL;

      if (g_strcmp0 (path, g_file_peek_path (change->folder)) == 0)
        fm.folder_model_apply_filters (l->data);
    }
  tde_selections_thaw ();
}

TdeRefresh
tde_libfm_attach (const char **obstacle)
{
  GObjectClass *class;

  if (!RESOLVE (folder_model_get_type) || !RESOLVE (folder_model_add_filter) || !RESOLVE (folder_model_apply_filters) ||
      !RESOLVE (folder_model_get_show_hidden) || !RESOLVE (folder_model_get_folder_path) || !RESOLVE (file_info_get_path) ||
      !RESOLVE (path_to_str) || !tde_widgets_resolve ())
    {
      *obstacle = "libfm has no filters, so this program does not obey at all";
      return NULL;
    }
  class = g_type_class_ref (fm.folder_model_get_type ());
  own_constructed = class->constructed;
  class->constructed = constructed;
  return refresh;
}
