/** The utility process: the service runs here, so that no work of the engine holds up the window. */
import type { Launch } from '../../shared/api';
import { serveOver } from '../service/service';

const { parentPort } = process;
const service = serveOver(
  {
    post: (message) => parentPort.postMessage(message),
    on: (listener) => parentPort.on('message', ({ data }) => (data === 'close' ? close() : listener(data))),
  },
  JSON.parse(process.argv[2] ?? '') as Launch,
);

function close(): void {
  void service.close().then(() => process.exit(0));
}
