// The daemon's log, on stderr. A message may have several lines; users' text in it must not, so pass
// that through `printable`.
import { fstatSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Winston from 'winston';
import type { LogLevel } from '../config/settings.js';
import { printable } from '../matcher/unicode/text.js';
import type { Log } from '../policy/problems.js';

const SYSLOG_PRIORITIES: Readonly<Record<LogLevel, number>> = { error: 3, warn: 4, info: 6, debug: 7 };

/** The variable is inherited, so it counts only if it names our own stderr. */
function isJournal(): boolean {
  const { dev, ino } = fstatSync(process.stderr.fd, { bigint: true });
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

export function createLog(level: () => LogLevel): Log {
  let logger: Winston.Logger | undefined;
  const at = (name: LogLevel) => (message: string) => {
    if (SYSLOG_PRIORITIES[name] > SYSLOG_PRIORITIES[level()]) return;
    // Loading winston takes as long as starting Node, so it waits until there is something to say.
    logger ??= createLogger();
    logger.log(name, message);
  };
  return { error: at('error'), warn: at('warn'), info: at('info'), debug: at('debug') };
}

function createLogger(): Winston.Logger {
  const winston = createRequire(import.meta.url)('../bundled/winston.cjs') as typeof Winston;
  const journal = isJournal();
  const format = winston.format.printf((info) => {
    const time = (): string => new Date().toTimeString().slice(0, 8);
    const prefix = journal
      ? `<${SYSLOG_PRIORITIES[info.level as LogLevel]}>`
      : `${time()} ${info.level.padEnd(5)} `;
    return String(info.message)
      .split('\n')
      .map((line) => prefix + printable(line))
      .join('\n');
  });
  // A terminal that was closed is no reason to stop answering.
  process.stderr.on('error', () => {});
  const transports = [new winston.transports.Stream({ stream: process.stderr })];
  return winston.createLogger({ levels: SYSLOG_PRIORITIES, level: 'debug', format, transports });
}
