import { editor, languages } from 'monaco-editor/editor.js';
import EditorWorker from 'monaco-editor/editor/editor.worker.js?worker';
import 'monaco-editor/features/clipboard/register.js';
import 'monaco-editor/features/codeEditor/register.js';
import 'monaco-editor/features/codicon/register.js';
import 'monaco-editor/features/diffEditor/register.js';
import 'monaco-editor/features/find/register.js';
import 'monaco-editor/features/linesOperations/register.js';
import 'monaco-editor/features/multicursor/register.js';
import 'monaco-editor/features/toggleTabFocusMode/register.js';
import 'monaco-editor/features/wordOperations/register.js';
import 'monaco-editor/languages/definitions/register.all.js';
import { lastPart } from '../format';
import { DEFAULT_TAB_WIDTH } from './metrics';
import { followTheme } from './themes';
import './editor.css';

export { editor };
export { Range } from 'monaco-editor/editor.js';

Object.assign(self, { MonacoEnvironment: { getWorker: () => new EditorWorker() } });

languages.register({ id: 'diff', extensions: ['.diff', '.patch'] });
languages.setMonarchTokensProvider('diff', {
  tokenizer: {
    root: [
      [/^(@@|diff |#+ ).*/, 'keyword'],
      [/^\+.*/, 'added'],
      [/^-.*/, 'removed'],
      [/.+/, ''],
    ],
  },
});

followTheme();
// Monaco measures its font once, and may have met the fallback.
void document.fonts.load('12px "JetBrains Mono Variable"').then(() => editor.remeasureFonts());

export const EDITOR_OPTIONS = {
  fontFamily: '"JetBrains Mono Variable", ui-monospace, monospace',
  minimap: { enabled: false },
  scrollBeyondLastLine: false,
  overviewRulerLanes: 0,
  overviewRulerBorder: false,
  guides: { indentation: false },
  renderLineHighlightOnlyWhenFocus: true,
  lineNumbersMinChars: 4,
  unusualLineTerminators: 'off',
  editContext: false,
  autoClosingBrackets: 'never',
  autoClosingQuotes: 'never',
  renderFinalNewline: 'on',
  scrollbar: { useShadows: false, verticalScrollbarSize: 10, horizontalScrollbarSize: 8 },
} satisfies editor.IEditorOptions;

function languageOf(path: string): string {
  const name = lastPart(path);
  const known = languages.getLanguages();
  const found =
    known.find(({ filenames }) => filenames?.includes(name)) ??
    known.find(({ extensions }) => extensions?.some((extension) => name.toLowerCase().endsWith(extension)));
  return found?.id ?? 'plaintext';
}

export function createModel(text: string, path: string): editor.ITextModel {
  const model = editor.createModel(text, languageOf(path));
  model.updateOptions({
    tabSize: DEFAULT_TAB_WIDTH,
    // Tidying up would change lines that the user did not touch.
    trimAutoWhitespace: false,
    bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
  });
  return model;
}
