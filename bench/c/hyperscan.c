/* All regular expressions in one Hyperscan database, which stops at the first match. See peer.h. */
#include <hs/hs.h>

#include "peer.h"

static hs_database_t *database;
static hs_scratch_t *scratch;

static int stop(unsigned id, unsigned long long from, unsigned long long to, unsigned flags, void *context) {
  (void)id, (void)from, (void)to, (void)flags, (void)context;
  return 1;
}

static int is_hidden(const char *name, size_t length) {
  return hs_scan(database, name, length, 0, scratch, stop, NULL) == HS_SCAN_TERMINATED;
}

int main(int argc, char **argv) {
  unsigned count = argc - FIRST_RULE, *flags = calloc(count, sizeof(unsigned));
  const char **patterns = calloc(count, sizeof(char *));
  for (unsigned i = 0; i < count; i++) {
    const char *rule = argv[FIRST_RULE + i];
    patterns[i] = rule + 2;
    flags[i] = HS_FLAG_DOTALL | HS_FLAG_SINGLEMATCH | HS_FLAG_ALLOWEMPTY | (rule[0] == 'i' ? HS_FLAG_CASELESS : 0);
  }
  hs_compile_error_t *error;
  if (hs_compile_multi(patterns, flags, NULL, count, HS_MODE_BLOCK, NULL, &database, &error) != HS_SUCCESS) {
    read_input();
    return puts("refused") < 0;
  }
  if (hs_alloc_scratch(database, &scratch) != HS_SUCCESS) return 1;
  measure(argv, is_hidden, NULL);
}
