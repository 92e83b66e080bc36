#define G_LOG_DOMAIN "tde-hidden"
/* Caja drops the debug messages that go through the older log handlers. */
#define G_LOG_USE_STRUCTURED

#include "hosts.h"

#include "programs.h"

#include <dlfcn.h>

static void
announce_as_new (TdeChange *change)
{
  tde_change_emit_each (change, G_FILE_MONITOR_EVENT_CREATED);
}

/* xfdesktop decides whether a file gets an icon only when the file is new. Up to 4.20 such an icon keeps its saved
 * place, but 4.21 forgets the place. xfdesktop exports no version, but it needs the libxfce4ui of its own series. */
static TdeRefresh
attach_to_xfdesktop (const char **obstacle)
{
  const guint *major = dlsym (RTLD_DEFAULT, "libxfce4ui_major_version");
  const guint *minor = dlsym (RTLD_DEFAULT, "libxfce4ui_minor_version");

  if (major != NULL && minor != NULL && *major == 4 && *minor >= 18 && *minor <= 20)
    return announce_as_new;
  *obstacle = "this is not Xfce 4.18 or 4.20";
  return NULL;
}

static const struct
{
  const char *programs;
  TdeAttach attach;
} hosts[] = {
  { "nautilus;org.gnome.Nautilus;nemo;nemo-desktop;caja", tde_nautilus_attach },
  { "thunar;Thunar", tde_thunar_attach },
  { "pcmanfm", tde_libfm_attach },
  { "xfdesktop", attach_to_xfdesktop },
};

static TdeRefresh refresh;

static TdeRefresh
choose_refresh (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (hosts); i++)
    if (tde_program_is_among (hosts[i].programs))
      {
        const char *obstacle = NULL;
        TdeRefresh own_way = hosts[i].attach (&obstacle);

        if (obstacle == NULL)
          return own_way;
        g_debug ("not attached, so open windows may not follow a change: %s", obstacle);
      }
  /* Enough for PCManFM-Qt. */
  return tde_change_emit_as_changed;
}

void
tde_host_attach (void)
{
  if (refresh == NULL)
    refresh = choose_refresh ();
}

void
tde_host_refresh (TdeChange *change)
{
  tde_host_attach ();
  if (refresh == NULL)
    g_debug ("not attached, so open windows may not follow a change: the program has no view of a known kind");
  (refresh != NULL ? refresh : tde_change_emit_as_changed) (change);
  g_debug ("verdicts changed in one folder: %u", g_hash_table_size (change->names));
}
