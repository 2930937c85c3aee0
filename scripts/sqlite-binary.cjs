// In the bundles this stands in for node-gyp-build: it loads SQLite from beside them, with no node_modules.
/* eslint-disable @typescript-eslint/no-require-imports -- the library that it is bundled into is CommonJS */
const { existsSync } = require('node:fs');
const { join } = require('node:path');

module.exports = () => {
  const platform = `${process.platform}-${process.arch}`;
  const folder = join(__dirname, 'sqlite', platform).replace(/\.asar(?=[\\/])/, '.asar.unpacked');
  let failure = 'there is no build of it for this platform';
  // Linux has one build for glibc and one for musl, and loads only its own.
  for (const library of ['glibc', 'musl']) {
    const file = join(folder, `@photostructure+sqlite.${library}.node`);
    const addon = { exports: {} };
    try {
      if (!existsSync(file)) continue;
      process.dlopen(addon, file);
      return addon.exports;
    } catch (error) {
      failure = String(error);
    }
  }
  throw new Error(`SQLite cannot be loaded on ${platform}: ${failure}`);
};
