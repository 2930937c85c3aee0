import { afterAll } from 'vitest';
import { isolatedEnvironment, removeScratch } from './sandbox';

// For the tests that call the engine in this process.
for (const name of Object.keys(process.env)) if (name.startsWith('GIT_')) delete process.env[name];
Object.assign(process.env, isolatedEnvironment());

afterAll(removeScratch);
