#define G_LOG_DOMAIN "tde-hidden"
#define G_LOG_USE_STRUCTURED

#include "programs.h"

#include <errno.h>
#include <string.h>

/* Each is a key of gio.conf, and the names that it has by default. */
static const struct
{
  const char *key;
  const char *names;
} lists[] = {
  [TDE_PROGRAM_OBEYS] = { "Obey", "" },
  [TDE_PROGRAM_FOLLOWS] = { "Follow", "nautilus;org.gnome.Nautilus;nemo;nemo-desktop;caja;thunar;Thunar;xfdesktop;pcmanfm;"
                                      "pcmanfm-qt" },
  [TDE_PROGRAM_EXEMPT] = { "Exempt", "tracker-*;tracker3*;localsearch*;tinysparql*;deja-dup*;org.gnome.DejaDup*;duplicity;"
                                     "pika-backup*;backintime*;timeshift*;rhythmbox*;shotwell*;gthumb;pix;lollypop;"
                                     "gnome-music;gnome-photos;quodlibet;exaile;rygel;darktable" },
};

gboolean
tde_program_is_among (const char *list)
{
  g_auto (GStrv) patterns = g_strsplit_set (list != NULL ? list : "", ";, ", -1);
  const char *own_name = g_get_prgname ();

  for (char **pattern = patterns; *pattern != NULL; pattern++)
    if (g_pattern_match_simple (*pattern, program_invocation_short_name) || (own_name != NULL && g_pattern_match_simple (*pattern, own_name)))
      return **pattern != '\0';
  return FALSE;
}

/* The user's lists come before ours. */
static TdeProgram
find_program (void)
{
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_autoptr (GError) error = NULL;
  g_autofree char *path = g_build_filename (g_get_user_config_dir (), "tde-hidden-files", "gio.conf", NULL);
  g_autofree char *text = NULL;

  if (g_file_test (path, G_FILE_TEST_IS_REGULAR) && g_file_get_contents (path, &text, NULL, &error))
    g_key_file_load_from_data (file, text + (g_str_has_prefix (text, "\xef\xbb\xbf") ? 3 : 0), -1, G_KEY_FILE_NONE, &error);
  if (error != NULL)
    g_debug ("%s: %s", path, error->message);
  for (gsize i = 0; i < 2 * G_N_ELEMENTS (lists); i++)
    {
      TdeProgram program = i % G_N_ELEMENTS (lists);
      g_autofree char *own = g_key_file_get_value (file, "Programs 1", lists[program].key, NULL);

      if (tde_program_is_among (i < G_N_ELEMENTS (lists) ? own : lists[program].names))
        return program;
    }
  return TDE_PROGRAM_OBEYS;
}

TdeProgram
tde_get_program (void)
{
  static gint known = -1;

  if (g_atomic_int_get (&known) < 0)
    g_atomic_int_set (&known, find_program ());
  return g_atomic_int_get (&known);
}
