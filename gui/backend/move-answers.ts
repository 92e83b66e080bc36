// The answers to the dialog of "Move or Rename with Hidden Files…".
import { carryOut, TransferError } from '../../editing/moving/carry-out.js';
import { carryMarks } from '../../editing/moving/hidden-by-hand.js';
import { planInto, resolveSources, withCompanions } from '../../editing/moving/plan.js';
import { localPath, uriOf } from '../../editing/paths/addresses.js';
import { realFolderOf } from '../../editing/paths/paths.js';
import type { Service } from '../../editing/service.js';
import { lastNameOf, parentOf, type RawPath } from '../../files/raw-path.js';
import { rawPathOf, shown } from '../../policy/path-text.js';
import type { MoveRequests } from '../protocol.js';
import { problemOf, WindowError } from './for-window.js';
import { runWindow, type Answers } from './window-process.js';

const nameOf = (path: RawPath): string => shown(lastNameOf(path));

export async function askAndMove(service: Service, paths: readonly string[]): Promise<void> {
  const sources = resolveSources(paths.map(localPath).map(rawPathOf));
  const here = parentOf(sources[0]);
  const answers: Answers<MoveRequests> = {
    async selection() {
      const transfers = await withCompanions(service, 'move', sources, { folder: here });
      return {
        folder: uriOf(here),
        names: sources.map(nameOf),
        companions: transfers.flatMap(({ action, from, owner }) =>
          owner ? { name: nameOf(from), owner: nameOf(owner), isShared: action === 'copy' } : [],
        ),
      };
    },
    async transfer(action, uri, newName) {
      const folder = realFolderOf(rawPathOf(localPath(uri)));
      const transfers = await planInto(
        service,
        action,
        sources,
        folder,
        newName === undefined ? undefined : rawPathOf(newName),
      );
      const onProgress = (copied: number, all: number): void => this.tell(() => copied / Math.max(1, all));
      const [kept] = await carryOut(transfers, { signal: this.signal, onProgress }).catch(
        (error: unknown) => {
          if (!(error instanceof TransferError)) throw error;
          throw error.stranded.length > 0
            ? new WindowError({ kind: 'stranded', name: shown(error.stranded[0]) })
            : error.cause;
        },
      );
      await carryMarks(service, transfers);
      if (kept) throw new WindowError({ kind: 'original stays', name: nameOf(kept) });
      return 1;
    },
  };
  await runWindow(['move'], () => Promise.resolve({ answers, problemOf }));
}
