// What installing has done, and where each plugin stands.
import { quoteForShell, type DesktopFlag, type Obstacle, type Status } from '../../install/desktop.js';
import type { Note, Offer } from '../../install/notes.js';
import { WINDOW_PACKAGES } from '../../install/window-needs.js';
import type { Part } from '../../install/setup.js';

/** `label` is for `status`, `programs` completes "For … to obey", and `others` follows the names of the file managers. */
export const PLUGINS: Readonly<Record<DesktopFlag, { label: string; programs: string; others?: string }>> = {
  gio: { label: 'GIO module', programs: 'GTK file managers and dialogs', others: "GTK's dialogs" },
  tde: { label: 'TDE worker', programs: "Konqueror and Trinity's dialogs", others: "Trinity's dialogs" },
  qt: {
    label: 'Qt plugin',
    programs: "Dolphin, and KDE's and Qt's dialogs",
    others: "KDE's and Qt's dialogs",
  },
  terminal: { label: 'Terminal', programs: 'ranger, lf and vifm' },
  menus: {
    label: 'Menus',
    programs: 'context menus and the applications menu',
    others: 'the applications menu',
  },
};

const purposeOf = (flag: DesktopFlag): string =>
  flag === 'menus' ? 'To hide by right-click' : `For ${PLUGINS[flag].programs} to obey`;

function describeObstacle(flag: DesktopFlag, obstacle: Obstacle): string {
  switch (obstacle.kind) {
    case 'switched off':
      return `${obstacle.variable} is set`;
    case 'other modules':
      return `${obstacle.variable} names another folder`;
    case 'other file system':
      return `GIO_USE_VFS is ${obstacle.value}`;
    case 'awaits login':
      return `${obstacle.variable} does not name the plugin yet. Log in again`;
    case 'login missed it':
      return `you have logged in since, but ${obstacle.variable} does not name the plugin. Run "tde-hidden setup", which offers a line for this kind of login. If the line is there already, put it where your session starts`;
    case 'COSMIC overwrites it':
      return `COSMIC overwrites ${obstacle.variable} as it starts, so a new login does not help. Qt's programs obey only if you start them with the variables that "tde-hidden install --qt" prints`;
    case 'library missing':
      return `${obstacle.library} is missing, so Trinity can open no file. Run "tde-hidden install --tde", or uninstall`;
    case 'not loaded':
      return `the plugin is not loaded by ${obstacle.programs.join(', ')}. Run "tde-hidden install --terminal"`;
    case 'no worker':
      return 'it did not find Trinity\'s own worker. Run "tde-hidden install --tde"';
  }
}

export function describeStatus(flag: DesktopFlag, { installed, path, obstacle }: Status): string {
  if (!installed) return `not installed. ${purposeOf(flag)}: tde-hidden install --${flag}`;
  if (obstacle) return `installed, but not active: ${describeObstacle(flag, obstacle)}`;
  return `${flag === 'menus' ? 'installed' : 'installed and active'}: ${path}`;
}

export function describeOffer({ path, lines, program }: Offer): string[] {
  return [
    program
      ? `${program} obeys only with this at the top of ${path}:`
      : `Your kind of session loads the plugins only with this in ${path}:`,
    ...lines.map((line) => `  ${line}`),
    ...(program === 'vifm'
      ? ["The plugin then uses vifm's :filter, in the place of a filter of your own."]
      : []),
  ];
}

function describeInstalled({ flag, isShared, programs }: Note & { kind: 'installed' }): string[] {
  if (flag === 'terminal') return programs.map((name) => `${name} obeys the rules from its next start.`);
  if (flag === 'tde' && !isShared)
    return [
      `${PLUGINS.tde.programs} obey the rules. A running program does once it has been idle for a few minutes.`,
    ];
  if (flag !== 'menus') return [`Log in again, and ${PLUGINS[flag].programs} obey the rules.`];
  if (isShared)
    return ['For the menus of Nautilus, Caja and Thunar, each user also runs: tde-hidden install --menus'];
  const scripted = programs.filter((name) => name === 'Nautilus' || name === 'Caja');
  return [
    `"Hidden Files" is in the applications menu${programs.length > 0 ? `, and in the context menu of ${programs.join(', ')}` : ''}.`,
    ...(scripted.length > 0 ? [`In ${scripted.join(' and ')}, look under Scripts.`] : []),
    ...(programs.includes('Thunar')
      ? ['Thunar has it from its next start. To end Thunar now: thunar --quit']
      : []),
  ];
}

const PLAIN_NOTES = {
  'reloaded systemd': 'Reloaded systemd.',
  'make system user': 'No systemd runs, so make the system user tde-hidden yourself, and reload the bus.',
  'nothing installed': 'Nothing was installed.',
  'programs keep plugins': 'Programs that are running keep a plugin until they end.',
  'rules stay': 'The rules stay.',
  'each user installs':
    'The plugin asks the daemon of the session, so each user also runs: tde-hidden install',
};

export function describeNote(note: Note): string[] {
  switch (note.kind) {
    case 'command failed':
      return [`Warning: "${note.command.join(' ')}" failed: ${note.problem}`];
    case 'daemon updated':
      if (note.problem) return [`Warning: cannot ${note.action} the daemon: ${note.problem}`];
      return [note.action === 'stop' ? 'Stopped the daemon.' : 'Restarted the daemon.'];
    case 'staged':
      return [`The files are staged. They run ${note.command.join(' ')}`];
    case 'starts on demand':
      if (note.system) return ['The first query on the system bus starts the daemon.'];
      return [
        'The first query starts the daemon. Try: tde-hidden status',
        'Run "tde-hidden install" again if Node or this package moves.',
      ];
    case 'unreachable':
      return [`Warning: the system daemon cannot reach ${note.path}. Install it under /usr or /opt.`];
    case 'not ours':
      return [`Left ${note.path}, which is not ours.`];
    case 'took our part out':
      return [`Took our part out of ${note.path}.`];
    case 'could install':
      return [`${purposeOf(note.flag)}: tde-hidden install --${note.flag}`];
    case 'installed':
      return describeInstalled(note);
    case 'lacks headers':
      return [
        `Programs of Qt ${note.qt} do not obey. Install its headers (${note.debianPackage} on Debian), and run: tde-hidden install --qt`,
      ];
    case 'try at once':
      return [
        `To try it at once, run this. Or quit your file manager, and put its name in the place of "${note.program}":`,
        `  ${Object.entries(note.variables)
          .map(([name, value]) => `${name}=${quoteForShell(value)} `)
          .join('')}${note.program}`,
      ];
    case 'needs lines':
      return [
        ...describeOffer(note.offer),
        note.problem
          ? `It could not be added: ${note.problem}`
          : `To have it added: tde-hidden ${note.offer.program ? 'install --terminal' : 'setup'} --yes`,
      ];
    case 'has rival':
      return [
        note.program === 'lf'
          ? `${note.path} defines pre-cd. For lf to obey after a change of folder, have that command run: lf -remote "send $id tde-hidden"`
          : `${note.path} sets a filter, which the plugin replaces wherever it has something to hide. Make that filter a rule: tde-hidden rules add`,
      ];
    case 'login unsure':
      return [
        `It is not certain that your login reads ${note.path}. After logging in again, check with: tde-hidden status`,
      ];
    default:
      return [PLAIN_NOTES[note.kind]];
  }
}

/** The programs that a part serves, and what is missing or else worth knowing. */
export function describePart({ part, programs, state, status, gaps = [], failure }: Part): {
  programs: string;
  note?: string;
} {
  if (part === 'service') return { programs: 'The service and the command', note: failure?.message };
  if (part === 'window')
    return {
      programs: 'The settings window',
      note: state === 'now' ? undefined : `Install ${WINDOW_PACKAGES}`,
    };
  const concerned = status?.obstacle?.kind === 'not loaded' ? status.obstacle.programs : programs;
  const names = concerned.concat(PLUGINS[part].others ?? []).join(', ');
  const note =
    failure?.message ??
    (state === 'missing' ? describeStatus(part, status!) : gaps.flatMap(describeNote).join('\n'));
  return { programs: part === 'menus' ? `Entries in ${names}` : names, note: note || undefined };
}
