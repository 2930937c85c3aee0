import { create } from 'zustand';
import { platform, problemOf } from '../platform/service';
import { sentence } from '../ui/format';

export interface Question {
  title: string;
  text?: string;
  /** What must be read letter by letter. */
  detail?: string;
  /** The label of the button that says yes. */
  action: string;
  refusal?: string;
  destructive?: boolean;
  field?: { label: string; value: string };
}

export const useQuestion = create<{ open?: Question & { answer(text: string | undefined): void } }>(
  () => ({}),
);

/** Gives the field's text, or undefined if the user declines. */
export function prompt(question: Question): Promise<string | undefined> {
  useQuestion.getState().open?.answer(undefined);
  return new Promise((resolve) => {
    const answer = (text: string | undefined): void => {
      useQuestion.setState({ open: undefined });
      resolve(text);
    };
    useQuestion.setState({ open: { ...question, answer } });
  });
}

export const confirm = async (question: Question): Promise<boolean> => (await prompt(question)) !== undefined;

export async function choosePath(
  kind: 'folder' | 'save',
  title: string,
  suggestion?: string,
): Promise<string | undefined> {
  if (platform.pickPath) return platform.pickPath(kind, title, suggestion);
  const field = {
    label: kind === 'folder' ? 'Path of the folder' : 'Path of the file',
    value: suggestion ?? '',
  };
  return (await prompt({ title, action: kind === 'folder' ? 'Choose' : 'Save', field }))?.trim();
}

/** Writes without overwriting, and asks if something is in the way. Gives undefined if the user declines. */
export async function askingToOverwrite<T>(
  write: (overwrite: boolean) => Promise<T>,
): Promise<{ written: T } | undefined> {
  try {
    return { written: await write(false) };
  } catch (error) {
    const { kind, message } = problemOf(error);
    if (kind !== 'exists') throw error;
    const question = { title: 'Overwrite?', text: sentence(message), action: 'Overwrite', destructive: true };
    return (await confirm(question)) ? { written: await write(true) } : undefined;
  }
}
