import { Argument, InvalidArgumentError, type Command } from 'commander';
import { SPEC_KEYS, type SpecKey } from '../../config/keys.js';
import { surroundings } from '../../editing/paths/path-patterns.js';
import { listFor, removeRule, replaceList, switchRule } from '../../editing/rules/changing.js';
import { isLocked, listsIn, type States } from '../../editing/rules/lists.js';
import {
  switchDotHidden,
  switchGitIgnore,
  type DotHidden,
  type GitIgnore,
} from '../../editing/rules/switches.js';
import type { Service } from '../../editing/service.js';
import { checking, toTheEnd } from '../../policy/advice/checker.js';
import { adviceForSaved, lastRuleFirst } from '../../policy/advice/wording.js';
import { withSections } from '../../program/manual.js';
import { asOneChange, serviceFor } from '../changing.js';
import { jsonOption, systemOption } from '../options.js';
import { complain } from '../output.js';
import { specFromArgument } from '../service.js';
import { showRules } from '../words/rule-list.js';
import { draftOf, storable, withListFlags, withPickingFlags, type RuleFlags } from '../rule-flags.js';
import { defineAdding } from './rules-add.js';

function numberOrPattern(text: string): number | string {
  if (!/^\d+$/.test(text)) return text;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number that "tde-hidden rules" shows.');
}

/** Makes one change that `undo` can take back, and shows the rules after it. */
async function change(command: Command, work: (service: Service) => Promise<unknown>): Promise<States> {
  const service = await serviceFor(command);
  await asOneChange(service, work);
  return showRules(service, command.optsWithGlobals());
}

function advise(states: States, keys: readonly SpecKey[], isStanding: boolean): void {
  const lists = listsIn(states);
  for (const key of keys) {
    const rules = lists[key].map(({ rule }) => rule);
    for (const advice of lastRuleFirst(toTheEnd(checking(rules, { ...surroundings(), isStanding }))))
      complain(adviceForSaved(rules, advice, isLocked(states, rules[advice.indices[0]])));
  }
}

async function list(_: unknown, command: Command): Promise<void> {
  const word = command.args.at(0);
  if (word !== undefined) {
    const verbs = command.parent!.commands.map((verb) => verb.name()).join(', ');
    const isRemove = /^(?:del|delete|rm|drop|erase|unset)$/.test(word);
    throw new Error(
      `unknown command "rules ${word}". ${isRemove ? 'It is called "rules remove".' : `There are: ${verbs}.`}`,
    );
  }
  advise(await showRules(await serviceFor(command), command.optsWithGlobals()), SPEC_KEYS, true);
}

function defineForOneRule(rules: Command): void {
  const define = (
    name: string,
    description: string,
    work: (service: Service, which: number | string, flags: RuleFlags) => Promise<unknown>,
  ): Command =>
    withPickingFlags(rules.command(name).description(description))
      .argument('<rule>', 'its number or its pattern, as the list shows them', numberOrPattern)
      .action(
        async (which: number | string, flags: RuleFlags, command: Command) =>
          void (await change(command, (service) => work(service, which, flags))),
      );
  const switchTo =
    (enabled: boolean) => async (service: Service, which: number | string, flags: RuleFlags) => {
      if (!(await switchRule(service, which, draftOf(flags), enabled)))
        complain(`that rule is ${enabled ? 'enabled' : 'disabled'} already.`);
    };
  define('remove', 'remove a rule', (service, which, flags) => removeRule(service, which, draftOf(flags)));
  define('disable', 'switch a rule off, and keep it at the end of its list', switchTo(false));
  define('enable', 'switch a rule on again', switchTo(true));
}

function defineForWholeLists(rules: Command): void {
  withListFlags(rules.command('set').description('replace the rules with a spec string'))
    .argument('<spec>', '\\t stands for a tab', storable)
    .action(async (spec: string, flags: RuleFlags, command: Command) => {
      const key = listFor(draftOf(flags));
      advise(
        await change(command, (service) => replaceList(service, key, specFromArgument(spec))),
        [key],
        false,
      );
    });
  withListFlags(rules.command('reset').description("go back to the system's rules, or the default")).action(
    async (flags: RuleFlags, command: Command) =>
      void (await change(command, (service) => replaceList(service, listFor(draftOf(flags))))),
  );
}

function defineSwitches(rules: Command): void {
  rules
    .command('dot-hidden')
    .description("honour each folder's .hidden file: with wildcards (on), without (names), or not at all")
    .addArgument(new Argument('<state>').choices(['on', 'off', 'names']))
    .action(
      async (state: DotHidden, _: unknown, command: Command) =>
        void (await change(command, (service) => switchDotHidden(service, state))),
    );
  rules
    .command('git-ignore')
    .description('hide all that git ignores (on), only what git does not track either (untracked), or stop')
    .addArgument(new Argument('<state>').choices(['on', 'off', 'untracked']))
    .action(
      async (state: GitIgnore, _: unknown, command: Command) =>
        void (await change(command, (service) => switchGitIgnore(service, state))),
    );
}

export function addTo(program: Command): void {
  const rules = program
    .command('rules')
    .description('show and edit the rules')
    .addOption(jsonOption())
    .addOption(systemOption());
  rules.configureHelp({ showGlobalOptions: true });
  rules
    .command('list', { isDefault: true })
    .description('show the rules in force')
    .allowExcessArguments()
    .action(list);
  defineAdding(rules);
  defineForOneRule(rules);
  defineForWholeLists(rules);
  defineSwitches(rules);
  withSections(rules, {
    Examples: [
      ['tde-hidden rules', 'List the rules with their numbers.'],
      ["tde-hidden rules add --regex '~$'", 'Hide names that end in a tilde.'],
      ['tde-hidden rules remove 2', 'Take the second rule away.'],
    ],
  });
}
