/* The limit for the bus: a service that reads each path and says "not hidden". Usage: service NAME */
#include <stdio.h>
#include <systemd/sd-bus.h>

static int is_hidden(sd_bus_message *call, void *data, sd_bus_error *error) {
  const char *path;
  sd_bus_message_read_basic(call, 's', &path);
  return sd_bus_reply_method_return(call, "b", 0);
}

static int are_hidden(sd_bus_message *call, void *data, sd_bus_error *error) {
  __attribute__((cleanup(sd_bus_message_unrefp))) sd_bus_message *reply = NULL;
  const char *path;
  int no = 0;
  sd_bus_message_new_method_return(call, &reply);
  sd_bus_message_enter_container(call, 'a', "s");
  sd_bus_message_open_container(reply, 'a', "b");
  while (sd_bus_message_read_basic(call, 's', &path) > 0) sd_bus_message_append_basic(reply, 'b', &no);
  sd_bus_message_close_container(reply);
  sd_bus_message_append(reply, "u", 1);
  return sd_bus_send(NULL, reply, NULL);
}

static const sd_bus_vtable methods[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD("isHidden", "s", "b", is_hidden, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD("areHidden", "as", "abu", are_hidden, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};

int main(int argc, char **argv) {
  sd_bus *bus;
  if (argc != 2 || sd_bus_open_user(&bus) < 0) return 1;
  sd_bus_add_object_vtable(bus, NULL, "/org/trinitydesktop/HiddenFiles1", "org.trinitydesktop.HiddenFiles1", methods, NULL);
  if (sd_bus_request_name(bus, argv[1], 0) < 0) return 1;
  fputs("ready\n", stderr);
  for (int status; (status = sd_bus_process(bus, NULL)) >= 0;)
    if (status == 0) sd_bus_wait(bus, UINT64_MAX);
}
