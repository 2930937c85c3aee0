// Runs in the page under `npm run dev`, and reloads a browser's tab after each build.
const POLL_MILLISECONDS = 300;

/** @returns {Promise<string>} empty while a build is being written, or once the app has ended */
const readStamp = () =>
  fetch('/dev-stamp.js').then(
    (response) => (response.ok ? response.text() : ''),
    () => '',
  );

async function followBuilds() {
  const loaded = await readStamp();
  for (let stamp = loaded; !stamp || stamp === loaded; stamp = await readStamp())
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  Reflect.get(globalThis, 'location').reload();
}

if (!('desktop' in globalThis)) void followBuilds();
