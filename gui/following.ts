// Calls back when somebody may have changed what the window shows: by the daemon's signals, or the files themselves.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import type { State } from './state.js';

const [NAME, PATH] = ['org.trinitydesktop.HiddenFiles1', '/org/trinitydesktop/HiddenFiles1'];
const PAUSE_MS = 50;

export class Following {
  readonly #monitors = new Map<string, Gio.FileMonitor>();
  readonly #onChange: () => void;
  #bus: Gio.DBusConnection | undefined;

  constructor(onChange: () => void) {
    let timer: GLib.Source | undefined;
    this.#onChange = () => void (timer ??= setTimeout(() => ((timer = undefined), onChange()), PAUSE_MS));
    try {
      this.#bus = Gio.DBus.session;
      this.#bus.signal_subscribe(NAME, null, null, PATH, null, Gio.DBusSignalFlags.NONE, this.#onChange);
    } catch {
      // With no bus, the command reads the files itself, and the monitors are enough.
    }
  }

  follow({ files, folders }: State): void {
    for (const path of files.filter((file) => !this.#monitors.has(file))) {
      this.#monitors.set(path, Gio.File.new_for_path(path).monitor_file(Gio.FileMonitorFlags.NONE, null));
      this.#monitors.get(path)!.connect('changed', this.#onChange);
    }
    for (const folder of folders) {
      const argument = new GLib.Variant('(ay)', [new TextEncoder().encode(folder)]);
      void this.#bus?.call(
        NAME,
        PATH,
        NAME,
        'followFolder',
        argument,
        null,
        Gio.DBusCallFlags.NO_AUTO_START,
        -1,
        null,
        null,
      );
    }
  }
}
