import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import type { GitObject, ObjectId, ObjectType } from '../objects/object';
import { Rope } from '../objects/rope';
import { Problem, asProblem } from '../problem';
import type { Git } from './runner';

interface Request {
  name: string;
  resolve(object: GitObject | undefined): void;
  reject(error: Error): void;
}

/** An object that is still coming in. */
interface Body {
  id: ObjectId;
  type: ObjectType;
  pieces: Buffer[];
  missing: number;
}

/** Reads objects through one long-lived `cat-file --batch`. Requests may overlap, and are answered in order. */
export class ObjectReader {
  private child: ChildProcessWithoutNullStreams | undefined;
  private requests: Request[] = [];
  private answered = 0;
  private unsent = '';
  private closed = false;
  private header = '';
  private body: Body | undefined;

  constructor(private readonly git: Git) {}

  /** `name` is an object ID, whole or abbreviated, with an optional `^{type}`. Nothing else reaches git. */
  read(name: string): Promise<GitObject | undefined> {
    if (!/^[0-9a-f]{4,64}(\^\{[a-z]+\})?$/.test(name)) return Promise.resolve(undefined);
    this.queue(name);
    return new Promise((resolve, reject) => this.requests.push({ name, resolve, reject }));
  }

  close(): void {
    this.child?.stdin.end();
    this.closed = true;
  }

  private queue(name: string): void {
    if (this.unsent === '') process.nextTick(() => this.send());
    this.unsent += `${name}\n`;
  }

  private send(): void {
    const names = this.unsent;
    if (names === '') return;
    this.unsent = '';
    if (this.closed) return this.failAll('the repository was closed');
    try {
      (this.child ??= this.start()).stdin.write(names);
    } catch (error) {
      this.failAll(asProblem(error).message);
    }
  }

  private start(): ChildProcessWithoutNullStreams {
    const child = this.git.with({ LC_ALL: 'C' }).start(['cat-file', '--batch']);
    let complaint = '';
    child.stdout.on('data', (chunk: Buffer) => this.receive(chunk));
    child.stderr.on('data', (chunk: Buffer) => (complaint = (complaint + chunk.toString()).slice(-2000)));
    child.on('error', (error) => (complaint = error.message));
    child.on('close', () => {
      this.child = this.body = undefined;
      this.header = '';
      if (complaint.includes('from promisor remote')) this.goOnAfterMissing();
      else this.failAll(complaint.trim() || 'it ended early');
    });
    return child;
  }

  /** Some releases of git end at an object that a partial clone lacks, where others call it missing. */
  private goOnAfterMissing(): void {
    this.answer(undefined);
    this.unsent = '';
    for (const { name } of this.requests.slice(this.answered)) this.queue(name);
  }

  private failAll(reason: string): void {
    const waiting = this.requests.slice(this.answered);
    [this.requests, this.answered, this.unsent] = [[], 0, ''];
    for (const request of waiting) request.reject(new Problem('git', `git cat-file failed: ${reason}`));
  }

  private receive(chunk: Buffer): void {
    for (let offset = 0; offset < chunk.length;) {
      offset = this.body ? this.receiveBody(chunk, offset, this.body) : this.receiveHeader(chunk, offset);
    }
  }

  private receiveHeader(chunk: Buffer, offset: number): number {
    const newline = chunk.indexOf(0x0a, offset);
    this.header += chunk.toString('latin1', offset, newline < 0 ? chunk.length : newline);
    if (newline < 0) return chunk.length;
    const [id = '', type, size] = this.header.split(' ');
    this.header = '';
    if (size === undefined) this.answer(undefined);
    else this.body = { id, type: type as ObjectType, pieces: [], missing: Number(size) };
    return newline + 1;
  }

  private receiveBody(chunk: Buffer, offset: number, body: Body): number {
    const piece = chunk.subarray(offset, offset + body.missing);
    body.pieces.push(piece);
    body.missing -= piece.length;
    // A line end follows the content.
    if (offset + piece.length === chunk.length) return chunk.length;
    this.body = undefined;
    this.answer({ id: body.id, type: body.type, content: Rope.joining(body.pieces) });
    return offset + piece.length + 1;
  }

  private answer(object: GitObject | undefined): void {
    this.requests[this.answered++]?.resolve(object);
    if (this.answered >= this.requests.length) [this.requests, this.answered] = [[], 0];
  }
}
