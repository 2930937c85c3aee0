// electron-builder calls this before it packs, however it was started.
import { manifest } from './project.js';

/** @param {import('electron-builder').AfterPackContext} context */
export default function refuseOtherRuntimes({ packager: { config, info } }) {
  const shipped = manifest.optionalDependencies.electron;
  const isShipped = !config.electronDist && info.framework.version === shipped;
  if (!isShipped && config.extraMetadata?.purpose !== 'test-only')
    throw new Error(
      `A release is built only on the published Electron ${shipped}. For another, use --test-runtime.`,
    );
}
