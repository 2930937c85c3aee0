import { createRequire } from 'node:module';
import { afterAll } from 'vitest';
import { isolatedEnvironment, removeScratch } from './sandbox';

// For the tests that call the engine in this process.
for (const name of Object.keys(process.env))
  if (/^(GIT_|XDG_|GNUPGHOME$)|_proxy$/i.test(name)) delete process.env[name];
Object.assign(process.env, isolatedEnvironment());

const load = createRequire(import.meta.url);
load('./loopback-only.cjs');
process.env.NODE_OPTIONS = `--require ${JSON.stringify(load.resolve('./loopback-only.cjs'))}`;

afterAll(removeScratch);
