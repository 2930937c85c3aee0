import { join } from 'node:path';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { Forecast } from '../../../shared/review';
import { statIfPresent } from '../files';
import { AttributeTree, governedBy } from '../git/attribute-tree';
import { Merger } from '../git/merge';
import type { MergeQueue } from '../git/merge-queue';
import { ObjectStore } from '../git/object-store';
import type { Repository } from '../git/repository';
import { type PathChange, type TreeEdits, diffTrees, editTree, fileEntryAt, withPathsOf } from '../git/trees';
import type { Identity } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import { type FileOptions, type FileResult, applyFiles } from '../patch/apply-files';
import { type FilePatch, pathsOf } from '../patch/model';
import { isVouchedFor } from '../patch/repair/mend';
import { reversePatch } from '../patch/reverse';
import { withoutParts } from '../patch/select';
import { type WhitespaceFinding, findWhitespaceErrors, refusesWhitespace } from '../patch/whitespace-report';
import { type Hint, Problem } from '../problem';
import { whitespaceAction } from './apply-options';
import { explainFailures, explainProblem } from './explain';
import { FileRules, type KnownRules } from './file-rules';
import { Mender } from './mend';
import type { AmOptions } from './options';
import { type PatchMail, authorIdentity, hasPatch, subjectOf, withPatch } from './patch-mail';
import { type ThreeWay, mergePatch } from './three-way';
import { storeEdits, treeSource } from './tree-files';

/** How one patch fared against the tree before it. */
export type Outcome =
  | { kind: 'clean' }
  | { kind: 'merged'; merge: ThreeWay }
  | { kind: 'applied'; merge: ThreeWay }
  | { kind: 'conflict'; merge: ThreeWay }
  | { kind: 'failed'; problem: Problem }
  | { kind: 'empty' };

/** A mail's files against a tree, whether or not they fit. `entries` is there if all do. */
interface Attempt {
  mail: PatchMail;
  results: FileResult[];
  entries?: TreeEdits;
}

export interface Step {
  /** As it is applied: repaired, and without the parts that were left out. */
  mail: PatchMail;
  results: FileResult[];
  /** The same with nothing left out. */
  whole: Pick<Step, 'mail' | 'results' | 'whitespace'>;
  outcome: Outcome;
  /** The tree afterwards, with markers for a conflict, and the paths that it changes or has in conflict. */
  tree: ObjectId;
  changes: PathChange[];
  whitespace: WhitespaceFinding[];
  /** Present if the step makes a commit. */
  author?: Identity;
}

export interface Planning {
  progress?: (done: number, total: number) => void;
  signal?: AbortSignal;
  isTaken?: (index: number) => boolean;
}

/** What the planners of many series on the checked-out tree share. */
export interface CommonGround {
  store: ObjectStore;
  checkedOut: ObjectId;
  rules?: KnownRules;
  merges?: MergeQueue;
}

/** Planning waits for nothing, so it must let requests and signals in by itself. */
export const MAILS_BETWEEN_PAUSES = 20;

export const forecastOf = ({ outcome, mail }: Step): Forecast =>
  outcome.kind === 'clean' && mail.repair?.made ? 'repaired' : outcome.kind;

/** Applies mails in memory, over objects read from the repository. It writes nothing there. */
export class Planner {
  readonly store: ObjectStore;
  private readonly merger: Merger;
  private mender: Mender;
  private readonly attributes: AttributeTree;
  private readonly rules: FileRules;
  private fileOptions!: FileOptions;

  constructor(
    private readonly repository: Repository,
    private readonly options: AmOptions,
    private readonly ground?: CommonGround,
  ) {
    this.store = new ObjectStore(repository, ground?.store);
    this.attributes = new AttributeTree(this.store);
    this.rules = new FileRules(this.store, this.attributes, options.apply, ground?.rules);
    this.merger = new Merger(this.store, this.attributes, ground?.merges);
    this.mender = new Mender(this.store, options);
  }

  /** Reads all that `mails` will need at once, so that planning them does not wait for git file by file. */
  async prepare(tree: ObjectId, mails: PatchMail[], checkedOut?: ObjectId): Promise<void> {
    const { store } = this;
    this.attributes.checkedOut = checkedOut ?? this.ground?.checkedOut;
    const paths = pathsOf(mails.flatMap((mail) => mail.files));
    const prefetch = paths.map(async (path) => {
      const entry = await fileEntryAt(store, tree, path);
      if (entry) await store.find(entry.id);
    });
    // What cannot be read now is reported by the patch that needs it.
    await Promise.allSettled([this.rules.prepare(tree, paths), ...prefetch]);
  }

  /** Each mail against the tree that the taken ones before it leave. One that stops counts as skipped. */
  async planAll(
    tree: ObjectId,
    mails: PatchMail[],
    { isTaken = () => true, progress, signal }: Planning = {},
  ): Promise<Step[]> {
    // What another series has proven must not decide this one's forecast.
    this.mender = new Mender(this.store, this.options);
    await this.prepare(tree, mails);
    const steps: Step[] = [];
    let current = tree;
    for (const [index, mail] of mails.entries()) {
      const step = await this.plan(current, mail);
      if (step.author && isTaken(index)) current = step.tree;
      steps.push(step);
      progress?.(steps.length, mails.length);
      if (steps.length % MAILS_BETWEEN_PAUSES === 0) await yieldToEvents();
      if (signal?.aborted) throw new Problem('cancelled', 'cancelled');
    }
    return steps;
  }

  /** Call `prepare` first. */
  async plan(tree: ObjectId, mail: PatchMail): Promise<Step> {
    const step: Step = {
      mail,
      results: [],
      whole: { mail, results: [], whitespace: [] },
      outcome: { kind: 'empty' },
      tree,
      changes: [],
      whitespace: [],
    };
    try {
      if (hasPatch(mail) || mail.problem) await this.applyPatch(step);
      this.rules.noteChanges(step.changes);
      const { kind } = step.outcome;
      if (kind === 'clean' || kind === 'merged' || (kind === 'empty' && this.options.empty === 'keep')) {
        step.author = await authorIdentity(mail.author, this.options, this.repository);
        if (mail.message.includes('\0'))
          throw new Problem('input', 'a NUL byte in commit log message not allowed');
      }
      return step;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return {
        ...step,
        outcome: { kind: 'failed', problem: explainProblem(step.mail, error) },
        tree,
        changes: [],
        author: undefined,
      };
    }
  }

  /** Whether `mail` changes how one of `paths` is written to the work tree, by a filter or its line ends. */
  async changesConversion(tree: ObjectId, mail: PatchMail, paths: ReadonlySet<RepoPath>): Promise<boolean> {
    const governed = governedBy(pathsOf(mail.files), paths);
    if (governed.length === 0) return false;
    const after = (await this.plan(tree, mail)).tree;
    return (
      (await this.rules.conversionsAt(tree, governed)) !== (await this.rules.conversionsAt(after, governed))
    );
  }

  close(): void {
    this.store.close();
    this.merger.close();
    this.attributes.close();
  }

  private async attempt(tree: ObjectId, mail: PatchMail): Promise<Attempt> {
    const { results, edits } = await applyFiles(mail.files, treeSource(this.store, tree), this.fileOptions);
    const fits = !mail.problem && results.every(({ error }) => !error);
    return { mail, results, entries: fits ? storeEdits(this.store, edits, results) : undefined };
  }

  private async attemptMended(tree: ObjectId, received: PatchMail): Promise<Attempt> {
    const asSent = await this.attempt(tree, received);
    const idOf = ({ newPath }: FilePatch): ObjectId | undefined => asSent.entries?.get(newPath)?.id;
    if (
      this.options.repair === 'never' ||
      received.exact ||
      !hasPatch(received) ||
      (asSent.entries && isVouchedFor(received.info.patch, received.files, idOf))
    )
      return asSent;
    const applies = async (mail: PatchMail): Promise<boolean> =>
      (mail === received ? asSent : await this.attempt(tree, mail)).entries !== undefined;
    const mail = await this.mender.mend(tree, received, applies);
    return mail.files === received.files && mail.problem === received.problem
      ? { ...asSent, mail }
      : this.attempt(tree, mail);
  }

  private async applyPatch(step: Step): Promise<void> {
    const { store, options } = this;
    const { tree } = step;
    if (options.repair !== 'never' && hasPatch(step.mail)) {
      step.mail = await this.mender.withUsualPaths(tree, step.mail, async (mail) => {
        this.fileOptions = await this.rules.at(tree, pathsOf(mail.files));
        return (await this.attempt(tree, mail)).entries !== undefined;
      });
    }
    this.fileOptions = await this.rules.at(tree, pathsOf(step.mail.files));
    const whole = await this.attemptMended(tree, step.mail);
    const { leftOut = [] } = whole.mail.edits;
    const { mail, results, entries } =
      leftOut.length === 0 || whole.mail.problem
        ? whole
        : await this.attempt(tree, withPatch(whole.mail, withoutParts(whole.mail.files, leftOut), options));
    step.whole = { ...whole, whitespace: findWhitespaceErrors(whole.results, this.fileOptions.ruleFor) };
    Object.assign(step, { mail, results });
    if (mail.problem) throw mail.problem;
    if (!hasPatch(mail)) return;

    step.whitespace =
      results === whole.results
        ? step.whole.whitespace
        : findWhitespaceErrors(results, this.fileOptions.ruleFor);
    if (
      step.whitespace.length > 0 &&
      refusesWhitespace(whitespaceAction(options.apply, this.repository.config))
    ) {
      throw new Problem('does-not-apply', 'it adds whitespace errors, which the whitespace setting forbids', [
        {
          terminal: 'Apply with --whitespace=fix to mend them, or --whitespace=warn to accept them.',
          window: 'Under Options in the review, set “Whitespace errors” to fix them, or to show them.',
        },
      ]);
    }
    if (!entries) return this.fallBack(step);
    for (const [path, after] of entries)
      step.changes.push({ path, before: await fileEntryAt(store, tree, path), after });
    step.tree = await editTree(store, tree, entries);
    step.outcome = { kind: 'clean' };
  }

  private async fallBack(step: Step): Promise<void> {
    const { store, merger, fileOptions } = this;
    const { tree, mail } = step;
    const refusal = step.results.find(({ error }) => error?.match(/^(invalid path|affected file) /))?.error;
    if (refusal) throw new Problem('unsafe-path', refusal);
    if (!this.options.threeWay)
      throw await this.failure(step, [
        {
          terminal: 'A three-way merge (-3) may still apply it.',
          window: 'A three-way merge may still apply it.',
        },
      ]);

    let merge: ThreeWay;
    try {
      merge = await mergePatch({ store, merger, fileOptions }, tree, mail.files, subjectOf(mail));
    } catch (error) {
      // A git that failed says nothing about the patch.
      if (!(error instanceof Problem) || error.kind === 'git' || error.kind === 'unfetched') throw error;
      throw await this.failure(step, [
        error.message,
        ...(error.kind === 'no-ancestor' ? missingHistoryHint(this.repository) : []),
      ]);
    }
    step.tree = merge.tree;
    step.changes = await withPathsOf(
      store,
      merge.tree,
      await diffTrees(store, tree, merge.tree),
      merge.stages,
    );
    step.outcome = { kind: !merge.clean ? 'conflict' : merge.tree === tree ? 'applied' : 'merged', merge };
  }

  private async failure({ mail, results, tree }: Step, hints: Hint[]): Promise<Problem> {
    const undone = await applyFiles(
      mail.files.map(reversePatch),
      treeSource(this.store, tree),
      this.fileOptions,
    );
    const seemsApplied = undone.results.every((result) => !result.error);
    const advice = seemsApplied
      ? ['The branch already seems to have this change, so the patch can be skipped.']
      : hints;
    return new Problem('does-not-apply', explainFailures(mail, results).join('\n'), advice);
  }
}

function missingHistoryHint({ commonDir, config }: Repository): string[] {
  if (statIfPresent(join(commonDir, 'shallow')))
    return ['This is a shallow clone. "git fetch --unshallow" may bring that version.'];
  return config.isPartialClone
    ? [
        'This is a partial clone, which lacks most old versions. "git fetch --refetch --no-filter" brings them.',
      ]
    : [];
}
