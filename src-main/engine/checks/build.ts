/** Runs the user's command on planned trees. That runs the patches' code, so only a press may lead here. */
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { type BuildResult, LONGEST_BUILD_OUTPUT } from '../../../shared/checks';
import { toBuffer } from '../bytes';
import { withScratchFolder } from '../files';
import { withObjectStore } from '../git/object-store';
import { type Repository, fetching } from '../git/repository';
import { ScratchTree } from '../git/scratch-tree';
import { runJob } from '../git/shell';
import type { GitObject, ObjectId } from '../objects/object';
import type { Step } from '../plan/planner';
import { buildSettings } from './settings';

export interface Build {
  /** The commit that the steps follow, and the objects that planning them has made. */
  base: ObjectId | undefined;
  objects: GitObject[];
  steps: Step[];
  signal: AbortSignal;
  isDue: (step: Step) => boolean;
  onStart: (step: Step) => void;
  onOutput: (text: string) => void;
  onResult: (step: Step, result: BuildResult, output: string) => void;
}

// These commits are thrown away, and the user may have no identity.
const NOBODY = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'patchdesk'],
    [`GIT_${role}_EMAIL`, 'patchdesk@invalid'],
  ]),
) as Record<string, string>;

export function runBuild(repository: Repository, build: Build): Promise<void> {
  const { command, seconds } = buildSettings(repository.config);
  const { signal } = build;
  return withScratchFolder(join(tmpdir(), 'patchdesk-build-'), async (folder) => {
    const tree = new ScratchTree(fetching(repository), folder);
    await tree.create();
    await withObjectStore(tree.borrower, (store) => {
      for (const { type, content, origin } of build.objects) store.add(type, content, origin);
      return store.flush();
    });
    let commit = build.base;
    for (const step of build.steps) {
      const args = ['commit-tree', '--no-gpg-sign', ...(commit ? ['-p', commit] : []), step.tree];
      commit = await tree.borrower.git.with(NOBODY).line(args, { input: toBuffer(step.mail.message) });
      if (!build.isDue(step)) continue;
      build.onStart(step);
      await tree.checkOut(commit, false);
      const [start, decoders] = [
        performance.now(),
        { stdout: new StringDecoder(), stderr: new StringDecoder() },
      ];
      let output = '';
      const onOutput = (chunk: Buffer, stream: keyof typeof decoders): void => {
        const text = decoders[stream].write(chunk);
        output = (output + text).slice(-LONGEST_BUILD_OUTPUT);
        build.onOutput(text);
      };
      const { exitCode, timedOut } = await runJob(tree.git, command, { seconds, signal, onOutput });
      const outcome = timedOut ? 'timed-out' : exitCode === 0 ? 'passed' : 'failed';
      build.onResult(step, { outcome, exitCode, seconds: (performance.now() - start) / 1000 }, output);
    }
  });
}
