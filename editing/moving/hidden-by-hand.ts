// A file that was hidden or shown by hand stays so at its new place.
import { groupBy } from '../../files/group-by.js';
import { lastNameOf, parentOf } from '../../files/raw-path.js';
import {
  addingNames,
  namesListedIn,
  removingNames,
} from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { textOf } from '../../policy/path-text.js';
import { editorsFor, ownRulesOf } from '../files/chosen-files.js';
import { unrecorded } from '../history/recording.js';
import { exactRule } from '../rules/exact-rule.js';
import { changeRules, readStates } from '../rules/lists.js';
import { dotHiddenIn } from '../rules/switches.js';
import type { Service } from '../service.js';
import type { Transfer } from './plan.js';

async function withLines(transfers: readonly Transfer[]): Promise<Transfer[]> {
  const listed: Transfer[][] = [];
  for (const [folder, inFolder] of groupBy(transfers, ({ from }) => parentOf(from))) {
    const names = new Set((await namesListedIn(folder)).flat());
    listed.push(inFolder.filter(({ from }) => names.has(lastNameOf(from))));
  }
  return listed.flat();
}

/** For transfers that are done. It leaves no change for `undo`, which would not move the files back. */
export async function carryMarks(service: Service, transfers: readonly Transfer[]): Promise<void> {
  const files = transfers.map((transfer) => ({ ...transfer, path: transfer.from }));
  const moved = files.filter(({ action }) => action === 'move');
  const byLine = await withLines(transfers);
  const byRule = await Promise.all(
    (['hide', 'show'] as const).map(async (action) => ({
      add: [...(await ownRulesOf(service, action, files)).owners].map(({ to }) =>
        exactRule([textOf(to)], action),
      ),
      remove: (await ownRulesOf(service, action, moved)).rules,
    })),
  );
  const add = byRule.flatMap((change) => change.add);
  if (byLine.length + add.length === 0) return;
  await unrecorded(service, async (recorder) => {
    const hasWildcards = dotHiddenIn(await readStates(service)) === 'on';
    const arrived = byLine.map(({ to }) => to);
    const left = byLine.filter(({ action }) => action === 'move').map(({ from }) => from);
    recorder.noteHidden(arrived);
    const edits = await recorder.editLists(editorsFor(arrived, (names) => addingNames(names, hasWildcards)));
    await recorder.editLists(editorsFor(left, (names) => removingNames(names, hasWildcards)));
    const unlisted = arrived.filter((path) => !edits.get(parentOf(path))!.done.has(lastNameOf(path)));
    add.push(...unlisted.map((path) => exactRule([textOf(path)], 'hide')));
    await changeRules(recorder, { add, remove: byRule.flatMap(({ remove }) => remove) });
    await service.call('reload');
  });
}
