// Other ways to match, in C and C++. Each runs as a process of its own, and times itself.
import { deepStrictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import type { MatchSpec } from '../../matcher/syntax/spec.js';
import { packageFile } from '../../program/package-info.js';
import { pack } from './inputs.js';
import { figure } from './measure.js';
import { sourceOf, type Test } from './peers.js';
import type { Stage } from './stage.js';

export interface Trial {
  readonly rules: readonly MatchSpec[];
  readonly names: readonly string[];
  /** The peer's answers have to be these. */
  readonly ours: Test;
  /** Whether the peer starts each round with an empty cache. */
  readonly areNew: boolean;
  /** For compiling the rules and all rounds. */
  readonly patienceS: number;
}

/** A cell of a table: the peer's time in ns a name, or why there is none. */
export type NativePeer = (trial: Trial) => string;

/** The pattern in the peer's language, if that can express the rule. */
type Translate = (rule: MatchSpec) => string | undefined;

function build(stage: Stage, source: string, libraries: string[], translate: Translate): NativePeer {
  const program = join(stage.folder, `${source}.out`);
  const compiler = source.endsWith('.cc') ? 'c++' : 'cc';
  if (
    spawnSync(compiler, ['-O2', packageFile(`bench/c/${source}`), ...libraries, '-o', program]).status !== 0
  )
    return () => 'not installed';
  return ({ rules, names, ours, areNew, patienceS }) => {
    const patterns = rules.map(translate);
    if (patterns.includes(undefined)) return 'cannot';
    const args = rules.map(
      (rule, i) =>
        `${rule.charHandling === 'case-sensitive' ? 'c' : 'i'}${rule.expectMatch ? '=' : '!'}${patterns[i]}`,
    );
    const run = spawnSync(program, [areNew ? 'new' : 'seen', ...args], {
      input: pack(names),
      encoding: 'utf8',
      timeout: patienceS * 1000,
    });
    if (run.signal === 'SIGTERM') return 'no result';
    if (run.status !== 0) throw new Error(`${source} failed: ${run.stderr}`);
    const [ns, answers] = run.stdout.split('\n');
    if (ns === 'refused') return ns;
    const asked = names.slice(0, answers.length);
    deepStrictEqual(
      asked.filter((_, i) => answers[i] === '1'),
      asked.filter(ours),
    );
    return figure(Number(ns));
  };
}

/** Neither library has a complement or a look-ahead. */
const asRegex: Translate = (rule) =>
  rule.expectMatch && !/!\(|\(\?[=!]/.test(rule.pattern) ? sourceOf(rule) : undefined;

export function nativePeers(stage: Stage): Record<'hyperscan' | 're2' | 'fnmatch', NativePeer> {
  return {
    hyperscan: build(stage, 'hyperscan.c', ['-lhs'], asRegex),
    re2: build(stage, 're2.cc', ['-lre2', '-pthread'], asRegex),
    fnmatch: build(stage, 'fnmatch.c', [], (rule) =>
      rule.patternType === 'wildcard' ? rule.pattern : undefined,
    ),
  };
}
