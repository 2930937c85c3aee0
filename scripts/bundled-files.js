// Asks the two bundlers which files ended up in what they wrote.
import { resolve } from 'node:path';
import { root } from './project.js';

/**
 * @param {import('esbuild').Metafile | undefined} metafile
 * @returns {string[]} absolute paths
 */
export const filesBundledByEsbuild = (metafile) =>
  Object.values(metafile?.outputs ?? {})
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .map(([path]) => resolve(root, path));

/**
 * @param {string[]} found gains the absolute paths of the code, the style sheets and the fonts
 * @returns {import('vite').Plugin}
 */
export function noteFilesBundledByVite(found) {
  let pageRoot = root;
  return {
    name: 'note-bundled-files',
    configResolved: (config) => void (pageRoot = config.root),
    generateBundle(_options, bundle) {
      for (const output of Object.values(bundle)) {
        const paths =
          output.type === 'asset'
            ? output.originalFileNames
            : Object.entries(output.modules)
                // A style sheet leaves no code in its chunk.
                .filter(([id, { renderedLength }]) => renderedLength > 0 || id.endsWith('.css'))
                .map(([id]) => id.replace(/^\0|\?.*/g, ''));
        found.push(...paths.map((path) => resolve(pageRoot, path)));
      }
    },
  };
}
