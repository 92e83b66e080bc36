// The methods of the interface that ask about paths: from their arguments to a query, and on to their reply.
import type { Handlers, Out, PathList } from '../../bus/interface.js';
import { checkPathCount, limitExceeded, MAX_EXPLAINED_PATHS, onePath } from '../../bus/paths.js';
import type { Settings } from '../../config/settings.js';
import { bytesOf, type RawPath } from '../../files/raw-path.js';
import { decodeBytes, printable } from '../../matcher/unicode/text.js';
import { checkLimits, folderArgument, pathsBothWays, splitBatch, upToNul } from './batches.js';
import type { FolderLists } from '../lists/folder-lists.js';
import type { ListKind } from '../lists/folder-reader.js';
import { MAX_FOLLOWED } from '../lists/folder-watcher.js';
import { KeptSnapshots } from '../rules/kept-snapshots.js';
import { encodeRemarks, type Log } from '../problems.js';
import { areHidden, classify, explainAll, explainEach } from './queries.js';
import type { Query } from './query.js';
import { matchInSlices } from '../time-slicing/in-slices.js';
import type { RuleSnapshot } from '../rules/snapshot.js';

/** Stands for the program that calls the service directly. */
const THIS_PROCESS = '';

interface Sources {
  readonly current: () => RuleSnapshot;
  readonly folderLists: FolderLists;
  readonly settings: () => Settings;
  readonly log: Log;
  /** The system daemon looks into no folder. */
  readonly system?: boolean;
  readonly onClassified: (folder: RawPath) => void;
}

type QueryHandlers = Pick<
  Handlers,
  | 'isHidden'
  | `areHidden${'' | 'Bytes' | 'BytesAt'}`
  | `explain${'' | 'Bytes' | 'All'}`
  | 'classify'
  | `${'inspect' | 'follow' | 'unfollow'}Folder`
>;

/** The kinds of list that a snapshot needs. The system daemon reads no folder. */
export const kindsOfList = ({ lists, beside }: RuleSnapshot, system = false): readonly ListKind[] =>
  beside && !system ? [...lists, 'neighbours'] : lists;

export function queryHandlers({
  current,
  folderLists,
  settings,
  log,
  system,
  onClassified,
}: Sources): QueryHandlers {
  const kept = new KeptSnapshots();

  /** `caller` is kept informed about the paths' folders. */
  function query(paths: PathList, snapshot: RuleSnapshot, caller: string | undefined): Query {
    if (settings().logLevel === 'debug') {
      const { bytes, count, bounds } = paths;
      log.debug(
        `asked about ${count === 1 ? printable(decodeBytes(bytes, bounds[0], bounds[1])) : `${count} paths`}`,
      );
    }
    return {
      paths,
      snapshot,
      forEachFolder: (folders, visit) =>
        folderLists.forEach(folders, kindsOfList(snapshot, system), caller, visit),
    };
  }

  async function answer(
    paths: PathList,
    caller = THIS_PROCESS,
    snapshot = current(),
  ): Promise<[Buffer, number]> {
    checkLimits(paths, settings());
    return [await areHidden(query(paths, snapshot, caller)), snapshot.generation];
  }

  async function answerBytes(
    bytes: Buffer,
    caller?: string,
    snapshot = current(),
  ): Promise<[Buffer, number]> {
    return answer(await splitBatch(bytes, settings()), caller, snapshot);
  }

  async function explainBytes(bytes: Buffer, caller = THIS_PROCESS): Promise<Out<'explainBytes'>> {
    const [{ neighbour, ...why }] = await explainEach(query(onePath(upToNul(bytes)), current(), caller));
    return [neighbour === undefined ? why : { ...why, neighbour: neighbour.replace(/\p{Cs}/gu, '\ufffd') }];
  }

  return {
    isHidden: async (path, caller) => [(await answer(onePath(Buffer.from(path)), caller))[0][0] === 1],
    areHidden: (paths, caller) => answer(paths, caller),
    areHiddenBytes: (bytes, caller) => answerBytes(bytes, caller),
    areHiddenBytesAt: (bytes, wanted, caller) => answerBytes(bytes, caller, kept.take(wanted, current())),
    explain: (path, caller) => explainBytes(Buffer.from(path), caller),
    explainBytes,

    async explainAll(bytes, caller = THIS_PROCESS) {
      const snapshot = current();
      const paths = await splitBatch(bytes, settings());
      checkPathCount(paths.count, MAX_EXPLAINED_PATHS);
      return [...(await explainAll(query(paths, snapshot, caller))), snapshot.generation];
    },

    async classify(folder, batch) {
      const snapshot = current();
      const path = folderArgument(folder);
      onClassified(path);
      const paths = await pathsBothWays(bytesOf(path), await splitBatch(batch, settings()), settings());
      // A plugin that wants to hear of changes says so with `followFolder`.
      return [await classify(query(paths, snapshot, undefined)), snapshot.generation];
    },

    async followFolder(folder, caller = THIS_PROCESS) {
      const path = folderArgument(folder);
      if (!system && !(await folderLists.follow(caller, path)))
        throw limitExceeded(`${MAX_FOLLOWED} followed folders`);
      return [];
    },

    unfollowFolder(folder, caller = THIS_PROCESS) {
      folderLists.unfollow(caller, folderArgument(folder));
      return [];
    },

    async inspectFolder(folder, batch) {
      const { bytes, count, bounds } = await splitBatch(batch, settings());
      const path = folderArgument(folder);
      const { dotHidden: list, remarks = [] } = system
        ? {}
        : await folderLists.inspect(path, kindsOfList(current()));
      const dotHidden = current().inForce(list);
      const lines = new Array<number>(count).fill(0);
      await matchInSlices(dotHidden ? count : 0, (from, to) => {
        for (let i = from; i < to; i++) {
          const name = bytes.subarray(bounds[2 * i], bounds[2 * i + 1]);
          if (dotHidden!.has(name, 0, name.length, false)) lines[i] = dotHidden!.causeOf(name, false).line!;
        }
      });
      return [lines, encodeRemarks(remarks)];
    },
  };
}
