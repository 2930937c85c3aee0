import { setTimeout as sleep } from 'node:timers/promises';
import type { Finding } from '../../../shared/checks';
import { toBuffer, toText } from '../bytes';
import { treeOf } from '../git/refs';
import { type Repository, ownPath } from '../git/repository';
import { ScratchTree } from '../git/scratch-tree';
import { runJob } from '../git/shell';
import type { ObjectId } from '../objects/object';
import type { PatchMail } from '../plan/patch-mail';
import { Problem } from '../problem';
import { digestOf } from '../queue/diff-print';
import { type Reported, readFindings } from './output';
import { mailForChecks, placeFindings } from './placing';
import { checkCommands, checkSeconds } from './settings';
import { trustedCommit } from './trusted';

const MOST_OUTPUT = 4 * 2 ** 20;
const MOST_FINDINGS = 500;
const TRIES_WHILE_LOCKED = 100;

/** The program, and not what interprets it. */
function toolName(command: string): string {
  const words = command.split(/\s+/).map((word) => word.replace(/^.*[\\/]|["']/g, ''));
  return (
    words.find((word) => !/^(env|(ba|da|z)?sh|perl|python[\d.]*|node|-.*|\w+=.*|)$/.test(word)) ?? 'check'
  );
}

/** Runs the user's checks on patches, in a checkout of the user's own branch. Check one patch at a time. */
export class Checker {
  private readonly tree: ScratchTree;

  private constructor(
    private readonly repository: Repository,
    private readonly commands: string[],
    private readonly commit: ObjectId,
    /** Changes when the commands, or the files that they may read, do. */
    readonly stamp: string,
  ) {
    this.tree = new ScratchTree(repository, ownPath(repository, 'check-tree'));
  }

  /** Gives nothing where no check is set up. */
  static async open(repository: Repository): Promise<Checker | undefined> {
    const commands = checkCommands(repository.config);
    if (commands.length === 0) return undefined;
    const commit = await trustedCommit(repository);
    if (!commit)
      throw new Problem(
        'state',
        'checks run in a checkout of your branch, which has no commit of your own yet',
      );
    return new Checker(
      repository,
      commands,
      commit,
      digestOf(JSON.stringify([commands, await treeOf(repository, commit)])),
    );
  }

  async check(mail: PatchMail, signal?: AbortSignal): Promise<Finding[]> {
    const given = mailForChecks(mail);
    const reported: Reported[][] = [];
    for (const command of this.commands) {
      // The check before may have applied its patch here.
      await this.resetTree();
      reported.push(await this.run(command, toBuffer(given), signal));
    }
    return placeFindings(mail, given, reported.flat());
  }

  /** Another window, or a command, may be doing the same. */
  private async resetTree(): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        await this.tree.create();
        return await this.tree.checkOut(this.commit, true);
      } catch (error) {
        if (!(error instanceof Problem) || !error.message.includes('.lock')) throw error;
        if (tries === TRIES_WHILE_LOCKED)
          throw new Problem('locked', 'the checkout for checks is locked', [
            `If no other patchdesk is running, remove ${ownPath(this.repository, 'check-tree')}.`,
          ]);
        await sleep(200);
      }
    }
  }

  private async run(command: string, input: Buffer, signal: AbortSignal | undefined): Promise<Reported[]> {
    const [tool, seconds] = [toolName(command), checkSeconds(this.repository.config)];
    const chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
    let size = 0;
    const { exitCode, timedOut } = await runJob(this.tree.git, command, {
      ...{ input, seconds, signal, isBackground: true },
      onOutput: (chunk, stream) => void ((size += chunk.length) <= MOST_OUTPUT && chunks[stream].push(chunk)),
    });
    const failure = (summary: string): Reported => ({ tool, status: 'fail', summary });
    if (timedOut) return [failure(`was ended after ${seconds} s, which patchdesk.checkTimeout sets`)];
    if (size > MOST_OUTPUT) return [failure(`printed more than ${MOST_OUTPUT / 2 ** 20} MiB`)];
    const textOf = (stream: Buffer[]): string => toText(Buffer.concat(stream));
    const findings = readFindings(tool, {
      stdout: textOf(chunks.stdout),
      stderr: textOf(chunks.stderr),
      exitCode,
    });
    const rest = findings.splice(MOST_FINDINGS);
    const status = rest.some((finding) => finding.status === 'fail') ? 'fail' : 'warn';
    return rest.length > 0
      ? [...findings, { tool, status, summary: `has ${rest.length} more findings` }]
      : findings;
  }
}
