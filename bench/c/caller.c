/* Times calls. Usage: caller ROUNDS NAME METHOD [NAME METHOD]... < PATHS, where paths end in a NUL.
 * Each round makes each call once, and prints a line: for each, the ns it took and how many paths were hidden.
 * isHidden takes the next path, and the batch methods take all. With 0 rounds it calls once a millisecond for ever. */
#include <systemd/sd-bus.h>
#include <unistd.h>

#include "input.h"

static long call(sd_bus *bus, const char *name, const char *method, struct input paths, size_t round) {
  __attribute__((cleanup(sd_bus_message_unrefp))) sd_bus_message *message = NULL, *reply = NULL;
  sd_bus_error error = SD_BUS_ERROR_NULL;
  sd_bus_message_new_method_call(bus, &message, name, "/org/trinitydesktop/HiddenFiles1",
                                 "org.trinitydesktop.HiddenFiles1", method);
  int single = strcmp(method, "isHidden") == 0, raw = strcmp(method, "areHiddenBytes") == 0;
  if (single) sd_bus_message_append_basic(message, 's', paths.items[round % paths.count]);
  else if (raw) sd_bus_message_append_array(message, 'y', paths.bytes, paths.size);
  else sd_bus_message_append_strv(message, paths.items);
  if (sd_bus_call(bus, message, 0, &error, &reply) < 0) {
    fprintf(stderr, "%s: %s\n", method, error.message);
    exit(1);
  }

  int one = 0;
  if (single) return sd_bus_message_read_basic(reply, 'b', &one), one;
  const char *answers;
  size_t size;
  long hidden = 0;
  sd_bus_message_read_array(reply, raw ? 'y' : 'b', (const void **)&answers, &size);
  for (size_t i = 0; i < size; i++) hidden += answers[i];
  return hidden;
}

int main(int argc, char **argv) {
  sd_bus *bus;
  if (argc < 4 || sd_bus_open_user(&bus) < 0) return 1;
  struct input paths = read_input();
  size_t rounds = atol(argv[1]);
  for (size_t round = 0; rounds == 0 || round < rounds; round++) {
    for (int i = 2; i + 1 < argc; i += 2) {
      double start = now_ns();
      long hidden = call(bus, argv[i], argv[i + 1], paths, round);
      printf("%.0f %ld ", now_ns() - start, hidden);
    }
    putchar('\n');
    if (rounds == 0) fflush(stdout), usleep(1000);
  }
}
