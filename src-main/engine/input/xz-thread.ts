/** The other end of `xz.ts`. It is a bundle of its own. */
import { type MessagePort, workerData } from 'node:worker_threads';
import { XzReadableStream } from 'xz-decompress';

export interface XzJob {
  streams: Uint8Array[];
  port: MessagePort;
  /** Counts the answers. */
  answers: Int32Array;
}

export type XzAnswer = Uint8Array | 'end' | 'damaged';

const CHUNK_BYTES = 2 ** 20;
const { streams, port, answers } = workerData as XzJob;

async function* chunks(): AsyncGenerator<Uint8Array, void, void> {
  let [held, size] = [[] as Uint8Array[], 0];
  for (const stream of streams) {
    const reader = new XzReadableStream(new Blob([stream]).stream()).getReader();
    let idle = 0;
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      const bytes = read.value;
      idle = bytes.length > 0 ? 0 : idle + 1;
      if (idle > stream.length) throw new Error('the stream does not end');
      held.push(bytes);
      if ((size += bytes.length) < CHUNK_BYTES) continue;
      yield Buffer.concat(held);
      [held, size] = [[], 0];
    }
  }
  yield Buffer.concat(held);
}

const output = chunks();
port.on('message', () => {
  void output
    .next()
    .then(
      ({ value }): XzAnswer => value ?? 'end',
      (): XzAnswer => 'damaged',
    )
    .then((answer) => {
      port.postMessage(answer);
      Atomics.add(answers, 0, 1);
      Atomics.notify(answers, 0);
    });
});
