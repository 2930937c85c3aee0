/** The commands that need the store. They are bundled apart, with classes of their own, so they explain their own failures. */
import { exitCodeFor } from '../exit-code';
import { runAdd } from './add';
import { runQueue } from './queue';

export const add = { run: (args: string[]): Promise<number> => runAdd(args).catch(exitCodeFor) };
export const queue = { run: (args: string[]): Promise<number> => runQueue(args).catch(exitCodeFor) };
