#include "libfm.h"

#include <dlfcn.h>

#define RESOLVE(name) ((fm.name = dlsym (RTLD_DEFAULT, "fm_" #name)) != NULL)

static struct
{
  GType (*folder_model_get_type) (void);
  void (*folder_model_add_filter) (GObject *model, gboolean (*is_shown) (gpointer file, gpointer data), gpointer data);
  void (*folder_model_apply_filters) (GObject *model);
  gboolean (*folder_model_get_show_hidden) (GObject *model);
  gpointer (*file_info_get_path) (gpointer file);
  char *(*path_to_str) (gpointer path);
} fm;

static void (*own_constructed) (GObject *);
static gboolean (*is_path_hidden) (const char *);
static GSList *models;

/* Anything but a local file has a URI for its path. */
static gboolean
is_shown (gpointer file,
          gpointer model)
{
  g_autofree char *path = fm.path_to_str (fm.file_info_get_path (file));

  return fm.folder_model_get_show_hidden (model) || !is_path_hidden (path);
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

void
tde_libfm_hook (gboolean (*is_hidden) (const char *))
{
  GObjectClass *class;

  if (is_path_hidden != NULL)
    return;
  is_path_hidden = is_hidden;
  if (!RESOLVE (folder_model_get_type) || !RESOLVE (folder_model_add_filter) || !RESOLVE (folder_model_apply_filters) ||
      !RESOLVE (folder_model_get_show_hidden) || !RESOLVE (file_info_get_path) || !RESOLVE (path_to_str))
    return;
  class = g_type_class_ref (fm.folder_model_get_type ());
  own_constructed = class->constructed;
  class->constructed = constructed;
}

gboolean
tde_libfm_refilter (void)
{
  for (GSList *l = models; l != NULL; l = l->next)
    fm.folder_model_apply_filters (l->data);
  return models != NULL;
}
