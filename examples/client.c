/* Says whether each path is hidden. Needs libsystemd-dev.
 * Build: cc client.c -lsystemd -o client    Run: ./client PATH... */
#include <stdio.h>
#include <string.h>
#include <systemd/sd-bus.h>

#define NAME "org.trinitydesktop.HiddenFiles1"

int main(int argc, char **argv) {
  sd_bus *bus = NULL;
  sd_bus_error error = SD_BUS_ERROR_NULL;
  int status = sd_bus_open_user(&bus);
  if (status >= 0) status = sd_bus_set_method_call_timeout(bus, 2000000);

  for (int i = 1; i < argc && status >= 0; i++) {
    sd_bus_message *reply = NULL;
    int hidden;
    status = sd_bus_call_method(bus, NAME, "/org/trinitydesktop/HiddenFiles1", NAME, "isHidden", &error, &reply,
                                "s", argv[i]);
    if (status >= 0) status = sd_bus_message_read(reply, "b", &hidden);
    if (status >= 0) puts(hidden ? "hidden" : "shown");
    sd_bus_message_unref(reply);
  }

  if (status < 0) fprintf(stderr, "%s\n", error.message ? error.message : strerror(-status));
  sd_bus_error_free(&error);
  sd_bus_flush_close_unref(bus);
  return status < 0;
}
