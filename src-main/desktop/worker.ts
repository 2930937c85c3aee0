/** The utility process: the service runs here, so that no work of the engine holds up the window. */
import type { Launch } from '../../shared/api';
import { endLandings } from '../engine/land/land';
import { serveOver } from '../service/service';

const { parentPort } = process;

// The first message says what to open.
parentPort.once('message', ({ data: launch }) => {
  const service = serveOver(
    {
      // As text, since an object is copied field by field at each of the three borders on its way to the page.
      post: (message) => parentPort.postMessage(JSON.stringify(message)),
      on: (listener) =>
        parentPort.on('message', ({ data }) => {
          if (data === 'close') void service.close().then(() => process.exit(0));
          else if (data === 'end-landings') void endLandings();
          else listener(data);
        }),
    },
    launch as Launch,
  );
});

for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM'] as const)
  process.once(signal, () => void endLandings().then(() => process.exit(1)));
