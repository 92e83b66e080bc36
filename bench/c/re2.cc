// All regular expressions in one RE2::Set, with the 32 MiB that our DFA may take. See peer.h.
#include <re2/re2.h>
#include <re2/set.h>

#include "peer.h"

static RE2::Set *set;

static int is_hidden(const char *name, size_t length) { return set->Match(re2::StringPiece(name, length), nullptr); }

int main(int argc, char **argv) {
  RE2::Options options;
  options.set_dot_nl(true);
  options.set_max_mem(32 << 20);
  set = new RE2::Set(options, RE2::UNANCHORED);
  for (int i = 1; i < argc; i++)
    if (set->Add(std::string(argv[i][0] == 'i' ? "(?i)" : "") + (argv[i] + 2), nullptr) < 0) return 1;
  if (!set->Compile()) {
    read_input();
    return puts("refused") < 0;
  }
  measure(is_hidden);
}
