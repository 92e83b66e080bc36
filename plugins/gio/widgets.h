/* Reaches the widgets of a program that has loaded GTK. The module itself does not link to GTK. */
#pragma once

#include <gio/gio.h>

/* For the functions that need GTK 2 or 3. FALSE if the program has neither. */
gboolean   tde_widgets_resolve  (void);
gboolean   tde_is_a             (gpointer    object,
                                 const char *type_name);
/* The widgets of that type in the widget, or with NULL in all windows. The array holds references. */
GPtrArray *tde_widgets_find     (gpointer    within,
                                 const char *type_name);

/* A list whose row goes selects the next row in the place of all that was selected. Between these two
 * calls, no list can change its selection. */
void       tde_selections_freeze (void);
void       tde_selections_thaw   (void);

/* When the row that has the focus goes, GTK 4 focuses the next row and selects it. For as long as `guard` lives, the
 * next row gets only the focus. This does nothing in an older GTK. */
void       tde_focus_guard       (GObject *guard);
