/** The utility process: the service runs here, so that no work of the engine holds up the window. */
import type { Launch } from '../../shared/api';
import { serveOver } from '../service/service';

const { parentPort } = process;

// The first message says what to open.
parentPort.once('message', ({ data: launch }) => {
  const service = serveOver(
    {
      // As text, since an object is copied field by field at each of the three borders on its way to the page.
      post: (message) => parentPort.postMessage(JSON.stringify(message)),
      on: (listener) => parentPort.on('message', ({ data }) => (data === 'close' ? close() : listener(data))),
    },
    launch as Launch,
  );
  const close = (): void => void service.close().then(() => process.exit(0));
});
