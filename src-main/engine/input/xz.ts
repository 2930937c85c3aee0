/** The xz library is asynchronous and reading is not, so it runs in a thread that is asked for one chunk at a time. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Allowance, damaged, unpackYourself } from './allowance';
import library from './archive-library';
import type { XzAnswer, XzJob } from './xz-thread';

export const XZ_MAGIC = '\xfd7zXZ\0';
const SHA256_CHECK = 0x0a;
// A thread that has died says nothing.
const PATIENCE_MILLISECONDS = 60_000;

/** Files that were joined end to end are one xz file, but the library stops after the first. */
function streamsIn(content: Buffer): Buffer[] {
  const starts = [0];
  for (let at = 0; (at = content.indexOf(XZ_MAGIC, at + 1, 'latin1')) > 0;) {
    let end = at;
    while (content[end - 1] === 0) end--;
    if (content.toString('latin1', end - 2, end) === 'YZ') starts.push(at);
  }
  return starts.map((start, index) => content.subarray(start, starts[index + 1]));
}

/** The size that a stream's index gives, which spares unpacking one that is too large. 0 if it has none. */
function statedSize(stream: Buffer): number {
  const footer = stream.lastIndexOf('YZ') - 10;
  const start = footer < 0 ? -1 : footer - (stream.readUInt32LE(footer + 4) + 1) * 4;
  if (stream[start] !== 0) return 0;
  let at = start + 1;
  const readNumber = (): number => {
    let value = 0;
    for (let [weight, byte] = [1, 0x80]; byte >= 0x80 && at < footer; weight *= 0x80)
      value += ((byte = stream[at++] ?? 0) & 0x7f) * weight;
    return value;
  };
  let size = 0;
  for (let blocks = readNumber(); blocks > 0 && at < footer; blocks--) {
    readNumber();
    size += readNumber();
  }
  return size || 0;
}

export function* unxz(content: Buffer, name: string, allowance: Allowance): Generator<Buffer, void, void> {
  if (content[7] === SHA256_CHECK)
    throw unpackYourself(`${name} is an xz file with a SHA-256 check, which is not read`);
  const streams = streamsIn(content);
  allowance.afresh().take(streams.reduce((sum, stream) => sum + statedSize(stream), 0));
  const { MessageChannel, Worker, receiveMessageOnPort } = library.threads;
  const { port1: port, port2 } = new MessageChannel();
  const answers = new Int32Array(new SharedArrayBuffer(4));
  const workerData: XzJob = { streams, port: port2, answers };
  // Given as text, since a thread cannot be started from a file inside the packaged app.
  const source = readFileSync(join(__dirname, 'xz-thread.cjs'), 'utf8');
  const thread = new Worker(source, { eval: true, workerData, transferList: [port2] }).on(
    'error',
    () => undefined,
  );
  try {
    for (let count = 0; ; count++) {
      port.postMessage(undefined);
      Atomics.wait(answers, 0, count, PATIENCE_MILLISECONDS);
      const answer = receiveMessageOnPort(port)?.message as XzAnswer | undefined;
      if (answer === 'end') return;
      if (answer === undefined) throw unpackYourself(`${name} could not be unpacked`);
      if (answer === 'damaged') throw damaged(name, 'an xz');
      yield Buffer.from(answer.buffer, answer.byteOffset, answer.length);
    }
  } finally {
    port.close();
    void thread.terminate();
  }
}
