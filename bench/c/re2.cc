// All regular expressions in one RE2::Set, with the 32 MiB that our DFA may take. See peer.h.
#include <re2/re2.h>
#include <re2/set.h>

#include "peer.h"

static char **rules;
static RE2::Set *set;

static int is_hidden(const char *name, size_t length) { return set->Match(re2::StringPiece(name, length), nullptr); }

static bool compile() {
  RE2::Options options;
  options.set_dot_nl(true);
  options.set_max_mem(32 << 20);
  delete set;
  set = new RE2::Set(options, RE2::UNANCHORED);
  for (char **rule = rules; *rule; rule++)
    if (set->Add(std::string((*rule)[0] == 'i' ? "(?i)" : "") + (*rule + 2), nullptr) < 0) exit(1);
  return set->Compile();
}

int main(int, char **argv) {
  rules = argv + FIRST_RULE;
  if (!compile()) {
    read_input();
    return puts("refused") < 0;
  }
  measure(argv, is_hidden, [] { compile(); });
}
