/* TDE's method: each rule in turn through fnmatch.
 * Usage: fnmatch RULE... < NAMES, where a rule is c or i and then the pattern, and names end in a NUL.
 * Prints the best time of a few rounds in ns a name, and then a 0 or 1 for each name. */
#define _GNU_SOURCE
#include <fnmatch.h>
#include <locale.h>

#include "input.h"

int main(int argc, char **argv) {
  if (!setlocale(LC_ALL, "C.UTF-8")) return 1;
  struct input names = read_input();
  char *answers = calloc(names.count + 1, 1);
  double best = 1e18;
  for (int round = 0; round < 3; round++) {
    double start = now_ns();
    for (size_t i = 0; i < names.count; i++) {
      int hidden = 0;
      for (int rule = 1; rule < argc && !hidden; rule++) {
        int flags = FNM_EXTMATCH | (argv[rule][0] == 'i' ? FNM_CASEFOLD : 0);
        hidden = fnmatch(argv[rule] + 1, names.items[i], flags) == 0;
      }
      answers[i] = '0' + hidden;
    }
    double took = now_ns() - start;
    if (took < best) best = took;
  }
  printf("%f\n%s\n", best / names.count, answers);
}
