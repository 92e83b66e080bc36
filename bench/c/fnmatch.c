/* TDE's method: each wildcard in turn through fnmatch. See peer.h. */
#define _GNU_SOURCE
#include <fnmatch.h>
#include <locale.h>

#include "peer.h"

static char **rules;

static int is_hidden(const char *name, size_t length) {
  (void)length;
  for (char **rule = rules; *rule; rule++) {
    int matches = fnmatch(*rule + 2, name, FNM_EXTMATCH | ((*rule)[0] == 'i' ? FNM_CASEFOLD : 0)) == 0;
    if (matches == ((*rule)[1] == '=')) return 1;
  }
  return 0;
}

int main(int argc, char **argv) {
  if (argc <= FIRST_RULE || !setlocale(LC_ALL, "C.UTF-8")) return 1;
  rules = argv + FIRST_RULE;
  measure(argv, is_hidden, NULL);
}
