/* Shared by the matching peers. Each is run as PEER RULE... < NAMES, where a rule is c or i (the case matters or
 * not), = or ! (inverted), and then the pattern, and where names end in a NUL. */
#include "input.h"

#define ROUNDS 7
#define ROUND_NS 5e7

/* Prints the best round's time in ns a name, and then a 0 or 1 for each name that the first round had time for. */
static void measure(int (*is_hidden)(const char *name, size_t length)) {
  struct input names = read_input();
  char *answers = (char *)calloc(names.count + 1, 1);
  size_t *lengths = (size_t *)calloc(names.count + 1, sizeof(size_t));
  for (size_t i = 0; i < names.count; i++) lengths[i] = strlen(names.items[i]);
  size_t count = 0;
  for (double end = now_ns() + ROUND_NS; count < names.count && (count % 32 != 0 || count == 0 || now_ns() < end); count++)
    answers[count] = '0' + is_hidden(names.items[count], lengths[count]);
  double best = 1e18;
  for (int round = 0; round < ROUNDS; round++) {
    double start = now_ns();
    for (size_t i = 0; i < count; i++) answers[i] = '0' + is_hidden(names.items[i], lengths[i]);
    double took = now_ns() - start;
    if (took < best) best = took;
    if (took > 4 * ROUND_NS) break;
  }
  printf("%f\n%s\n", best / count, answers);
}
