#include "widgets.h"

#include <dlfcn.h>

#define RESOLVE(name) ((gtk.name = dlsym (RTLD_DEFAULT, "gtk_" #name)) != NULL)

typedef gboolean (*SelectFunc) (gpointer selection, gpointer model, gpointer path, gboolean is_selected, gpointer data);

static struct
{
  GList *(*window_list_toplevels) (void);
  void (*container_forall) (gpointer container, void (*visit) (gpointer widget, gpointer data), gpointer data);
  GObject *(*tree_view_get_selection) (gpointer view);
  SelectFunc (*tree_selection_get_select_function) (gpointer selection);
  gpointer (*tree_selection_get_user_data) (gpointer selection);
  void (*tree_selection_set_select_function) (gpointer selection, SelectFunc function, gpointer data, GDestroyNotify destroy);
  GObject *(*window_get_focus) (gpointer window);
  GObject *(*widget_get_ancestor) (gpointer widget, GType type);
  GObject *(*widget_get_root) (gpointer widget);
  gboolean (*widget_grab_focus) (gpointer widget);
} gtk;

typedef struct
{
  const char *type_name;
  GPtrArray *found;
} Search;

/* While the selections are frozen: each selection, with the select function that it had. */
static GHashTable *frozen;

gboolean
tde_widgets_resolve (void)
{
  return RESOLVE (window_list_toplevels) && RESOLVE (container_forall) && RESOLVE (tree_view_get_selection) &&
         RESOLVE (tree_selection_get_select_function) && RESOLVE (tree_selection_get_user_data) &&
         RESOLVE (tree_selection_set_select_function);
}

gboolean
tde_is_a (gpointer    object,
          const char *type_name)
{
  GType type = g_type_from_name (type_name);

  return type != G_TYPE_INVALID && G_TYPE_CHECK_INSTANCE_TYPE (object, type);
}

static void
visit (gpointer widget,
       gpointer data)
{
  Search *search = data;

  if (tde_is_a (widget, search->type_name))
    g_ptr_array_add (search->found, g_object_ref (widget));
  else if (tde_is_a (widget, "GtkContainer"))
    gtk.container_forall (widget, visit, search);
}

GPtrArray *
tde_widgets_find (gpointer    within,
                  const char *type_name)
{
  Search search = { type_name, g_ptr_array_new_with_free_func (g_object_unref) };
  g_autoptr (GList) roots = within != NULL ? g_list_prepend (NULL, within) : gtk.window_list_toplevels ();

  g_list_foreach (roots, visit, &search);
  return search.found;
}

static gboolean
may_select (gpointer selection G_GNUC_UNUSED,
            gpointer model G_GNUC_UNUSED,
            gpointer path G_GNUC_UNUSED,
            gboolean is_selected G_GNUC_UNUSED,
            gpointer data G_GNUC_UNUSED)
{
  return frozen == NULL;
}

void
tde_selections_freeze (void)
{
  g_autoptr (GPtrArray) lists = tde_widgets_find (NULL, "GtkTreeView");

  frozen = g_hash_table_new_full (NULL, NULL, g_object_unref, NULL);
  for (guint i = 0; i < lists->len; i++)
    {
      GObject *selection = gtk.tree_view_get_selection (lists->pdata[i]);

      /* Thunar's and PCManFM's lists set a function of their own at each click. A function with data has to stay,
       * since GTK would destroy the data. */
      if (selection == NULL || gtk.tree_selection_get_user_data (selection) != NULL)
        continue;
      g_hash_table_insert (frozen, g_object_ref (selection), gtk.tree_selection_get_select_function (selection));
      gtk.tree_selection_set_select_function (selection, may_select, NULL, NULL);
    }
}

void
tde_selections_thaw (void)
{
  g_autoptr (GHashTable) selections = g_steal_pointer (&frozen);
  GHashTableIter all;
  gpointer selection, own_function;

  /* Where there was no function, ours stays, as GTK 2 cannot unset a function. */
  for (g_hash_table_iter_init (&all, selections); g_hash_table_iter_next (&all, &selection, &own_function);)
    if (own_function != NULL)
      gtk.tree_selection_set_select_function (selection, own_function, NULL, NULL);
}

#define GUARDED_LIST "tde-hidden-guarded-list"

/* A row that has gone is in no window, but stays the window's focus until the next frame. */
static void
on_rows_changed (GObject *guard)
{
  GObject *list = g_object_get_data (guard, GUARDED_LIST);
  GObject *window = gtk.widget_get_root (list);
  GObject *focus = window != NULL ? gtk.window_get_focus (window) : NULL;

  if (focus != NULL && gtk.widget_get_root (focus) == NULL)
    gtk.widget_grab_focus (list);
}

static void
on_guard_gone (gpointer  own_guard,
               GObject  *guard G_GNUC_UNUSED)
{
  g_object_unref (own_guard);
}

void
tde_focus_guard (GObject *guard)
{
  GType list_type = g_type_from_name ("GtkListBase");
  g_autoptr (GList) windows = NULL;

  if (list_type == G_TYPE_INVALID || !RESOLVE (window_list_toplevels) || !RESOLVE (window_get_focus) ||
      !RESOLVE (widget_get_ancestor) || !RESOLVE (widget_get_root) || !RESOLVE (widget_grab_focus))
    return;
  windows = gtk.window_list_toplevels ();
  for (GList *l = windows; l != NULL; l = l->next)
    {
      GObject *focus = gtk.window_get_focus (l->data);
      GObject *list = focus != NULL ? gtk.widget_get_ancestor (focus, list_type) : NULL;
      g_autoptr (GObject) model = NULL;
      GObject *own_guard;

      if (list != NULL)
        g_object_get (list, "model", &model, NULL);
      if (model == NULL)
        continue;
      own_guard = g_object_new (G_TYPE_OBJECT, NULL);
      g_object_set_data_full (own_guard, GUARDED_LIST, g_object_ref (list), g_object_unref);
      g_object_weak_ref (guard, on_guard_gone, own_guard);
      g_signal_connect_object (model, "items-changed", G_CALLBACK (on_rows_changed), own_guard, G_CONNECT_AFTER | G_CONNECT_SWAPPED);
    }
}
