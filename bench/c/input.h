/* Shared by the C programs: NUL-terminated strings from stdin, and a clock. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct input {
  char *bytes;
  size_t size;
  char **items; /* Ends in NULL. */
  size_t count;
};

static struct input read_input(void) {
  struct input input = {0};
  FILE *all = open_memstream(&input.bytes, &input.size);
  for (int byte; (byte = getchar_unlocked()) != EOF; input.count += byte == 0) putc_unlocked(byte, all);
  fclose(all);
  input.items = (char **)calloc(input.count + 1, sizeof(char *));
  for (size_t i = 0, at = 0; i < input.count; at += strlen(input.items[i++]) + 1) input.items[i] = input.bytes + at;
  return input;
}

static double now_ns(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e9 + time.tv_nsec;
}
