import { configuredAmOptions } from '../src-main/engine/plan/options';
import { readPatchMail } from '../src-main/engine/plan/patch-mail';
import { Planner } from '../src-main/engine/plan/planner';
import { readHead } from '../src-main/engine/git/refs';
import { openRepository } from '../src-main/engine/git/repository';
import { readLetters } from '../src-main/engine/input/read';
import { Problem } from '../src-main/engine/problem';
import { groupLetters } from '../src-main/engine/series/group';

/** All that the engine does with a stranger's bytes, short of landing. Gives each patch's outcome, or a typed error's kind. */
export async function engineReader(path: string) {
  const repository = await openRepository(path);
  const options = { ...configuredAmOptions(repository), threeWay: true };
  const { tree } = await readHead(repository);
  const planner = new Planner(repository, options);
  const read = async (content: Buffer, literal = false): Promise<string[]> => {
    try {
      const letters = readLetters({ name: 'input', content }, { literal });
      groupLetters(letters);
      const steps = await planner.planAll(
        tree,
        letters.map((letter) => readPatchMail(letter, options, repository)),
      );
      return steps.map(({ outcome }) => outcome.kind);
    } catch (error) {
      if (error instanceof Problem) return [error.kind];
      throw error;
    } finally {
      planner.store.forgetUnwritten();
    }
  };
  return { read, close: () => planner.close() };
}
