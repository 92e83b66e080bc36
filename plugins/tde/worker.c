/* TDE lists a local folder through a worker process, tdeio_file. This library is found in its place.
 * It runs the real worker, and marks the entries on their way out as hidden or shown.
 *
 * All of TDE's file access depends on it, so it needs nothing but the C library, and whatever it
 * cannot do, it leaves to the real worker alone.
 */
#include "../common/daemon.h"
#include "relay.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DESCRIPTION "tdeio_file.la"
#define IN_LIBTDEIO "_ZN5TDEIO9SlaveBase12dispatchLoopEv"

typedef int (*Main) (int, char **);

#pragma GCC visibility push(default)
/* Tells a copy of this library from the real worker. */
const char tde_hidden_stand_in;
int kdemain (int, char **);
#pragma GCC visibility pop

static bool
get_folder_of (const void *symbol,
               const char *suffix,
               char        path[PATH_MAX])
{
  Dl_info info;
  const char *slash;

  return symbol != NULL && dladdr (symbol, &info) != 0 && (slash = strrchr (info.dli_fname, '/')) != NULL &&
         snprintf (path, PATH_MAX, "%.*s/%s", (int) (slash - info.dli_fname), info.dli_fname, suffix) < PATH_MAX;
}

static Main
load_from (const char *folder)
{
  char path[2 * PATH_MAX], line[512], name[256] = "tdeio_file.so";
  FILE *description;
  void *library;

  snprintf (path, sizeof path, "%s/" DESCRIPTION, folder);
  if ((description = fopen (path, "re")) != NULL)
    {
      while (fgets (line, sizeof line, description) != NULL)
        sscanf (line, "dlname='%255[^']", name);
      fclose (description);
    }
  snprintf (path, sizeof path, "%s/%s", folder, name);
  library = dlopen (path, RTLD_LAZY);
  return library != NULL && dlsym (library, "tde_hidden_stand_in") == NULL ? (Main) dlsym (library, "kdemain") : NULL;
}

static Main
load_real_worker (void)
{
  char folder[PATH_MAX], *list = NULL, *rest;
  Main found = get_folder_of (dlsym (RTLD_DEFAULT, IN_LIBTDEIO), "trinity", folder) ? load_from (folder) : NULL;
  FILE *answer = found == NULL ? popen ("tde-config --path module 2>/dev/null", "re") : NULL;

  if (answer == NULL)
    return found;
  if (getline (&list, &(size_t){ 0 }, answer) > 0)
    for (char *next = strtok_r (list, ":\n", &rest); next != NULL && found == NULL; next = strtok_r (NULL, ":\n", &rest))
      found = load_from (next);
  free (list);
  pclose (answer);
  return found;
}

/* One job fails, and TDE looks for the next one's worker as it would without us. */
static int
step_aside (void)
{
  char description[PATH_MAX];

  fputs ("tde-hidden: cannot find TDE's own file worker. Run \"tde-hidden install --tde\" again.\n", stderr);
  if (get_folder_of (&tde_hidden_stand_in, DESCRIPTION, description))
    unlink (description);
  return EXIT_FAILURE;
}

/* The arguments are the protocol, the pool's socket and the program's. */
int
kdemain (int    argc,
         char **argv)
{
  Main real_worker = load_real_worker ();
  char *changed[5] = { NULL };

  if (real_worker == NULL)
    return step_aside ();
  if (argc != 4 || tde_is_switched_off ("TDE_HIDDEN_TDE_DISABLE"))
    return real_worker (argc, argv);
  memcpy (changed, argv, argc * sizeof *argv);
  return real_worker (argc, tde_relay_start (&changed[2], &changed[3]) ? changed : argv);
}

/* `install` preloads this library into tde-config, to see it load in one of TDE's own programs. */
__attribute__ ((constructor)) static void
answer_probe (void)
{
  if (getenv ("TDE_HIDDEN_TDE_PROBE") == NULL)
    return;
  unsetenv ("TDE_HIDDEN_TDE_PROBE");
  unsetenv ("LD_PRELOAD");
  unsetenv ("LD_BIND_NOW");
  dprintf (STDOUT_FILENO, load_real_worker () != NULL ? "ready\n" : "no worker\n");
  _exit (EXIT_SUCCESS);
}
