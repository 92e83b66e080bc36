/* Shared by the matching peers. Each is run as PEER new|seen RULE... < NAMES, where a rule is c or i (the case matters
 * or not), = or ! (inverted), and then the pattern, and where names end in a NUL. */
#include "input.h"

#define FIRST_RULE 2
#define ROUNDS 5
#define ROUND_NS 2e8
/* Names that are timed together. */
#define RUN 64

/* Prints the time in ns a name, counting each run of names at its best, and then a 0 or 1 for each name that the first
 * round had time for. If the names are to be new, `forget` empties the peer's cache before each round. */
static void measure(char **argv, int (*is_hidden)(const char *name, size_t length), void (*forget)(void)) {
  struct input names = read_input();
  char *answers = (char *)calloc(names.count + 1, 1);
  size_t *lengths = (size_t *)calloc(names.count + 1, sizeof(size_t));
  double *best = (double *)calloc(names.count / RUN + 1, sizeof(double)), total = 0;
  for (size_t i = 0; i < names.count; i++) lengths[i] = strlen(names.items[i]);
  size_t count = names.count;
  for (int round = 0; round < ROUNDS; round++) {
    if (round > 0 && forget && strcmp(argv[1], "new") == 0) forget();
    double start = now_ns(), deadline = start + ROUND_NS;
    for (size_t from = 0; from < count; from += RUN) {
      size_t to = from + RUN < count ? from + RUN : count;
      for (size_t i = from; i < to; i++) answers[i] = '0' + is_hidden(names.items[i], lengths[i]);
      double end = now_ns();
      if (round == 0 || end - start < best[from / RUN]) best[from / RUN] = end - start;
      if (round == 0 && end > deadline) count = to;
      start = end;
    }
  }
  for (size_t from = 0; from < count; from += RUN) total += best[from / RUN];
  printf("%f\n%s\n", total / count, answers);
}
