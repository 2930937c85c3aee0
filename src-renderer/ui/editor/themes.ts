import { editor } from 'monaco-editor/editor.js';
import { isDark, onThemeChange } from '../theme';

// Each reads well on the plain background and on both washes of a diff.
const SYNTAX = {
  light: { comment: '#566070', keyword: '#7a2fb5', string: '#0b5394', number: '#8a4500', type: '#08606b' },
  dark: { comment: '#a3aab8', keyword: '#d3a8ff', string: '#9fd0ff', number: '#f0bd7d', type: '#77d6d0' },
};

const ALIASES: Record<keyof typeof SYNTAX.light, string[]> = {
  comment: ['comment.content'],
  keyword: ['keyword.flow', 'keyword.json', 'tag', 'metatag', 'meta', 'annotation'],
  string: ['regexp', 'attribute.value', 'string.value.json', 'string.sql', 'string.yaml', 'string.html'],
  number: ['number.hex', 'constant', 'variable', 'variable.predefined', 'predefined'],
  type: ['attribute.name', 'key', 'string.key.json'],
};

/** Monaco takes no CSS variables, so its theme is made from their values. */
function applyTheme(): void {
  const style = getComputedStyle(document.documentElement);
  const colour = (name: string): string =>
    style
      .getPropertyValue(`--${name}`)
      .trim()
      .replace(/^#(\w)(\w)(\w)$/, '#$1$1$2$2$3$3');
  const syntax = Object.entries(SYNTAX[isDark() ? 'dark' : 'light']).flatMap(([kind, foreground]) =>
    [kind, ...ALIASES[kind as keyof typeof ALIASES]].map((token) => ({ token, foreground })),
  );
  editor.defineTheme('patchdesk', {
    base: isDark() ? 'vs-dark' : 'vs',
    inherit: false,
    rules: [
      { token: '', foreground: colour('text'), background: colour('page') },
      { token: 'added', foreground: colour('good') },
      { token: 'removed', foreground: colour('bad') },
      ...syntax,
    ],
    colors: {
      'editor.background': colour('page'),
      'editor.foreground': colour('text'),
      'editor.lineHighlightBorder': `${colour('accent')}66`,
      'editorLineNumber.foreground': colour('muted'),
      'editorLineNumber.activeForeground': colour('muted'),
      'diffEditor.insertedLineBackground': colour('good-wash'),
      'diffEditor.removedLineBackground': colour('bad-wash'),
      'diffEditor.insertedTextBackground': `${colour('good')}1c`,
      'diffEditor.removedTextBackground': `${colour('bad')}1c`,
      'diffEditor.diagonalFill': colour('hover'),
      'diffEditor.border': colour('border'),
      'diffEditor.unchangedRegionBackground': colour('panel'),
      'diffEditor.unchangedRegionForeground': colour('muted'),
      'diffEditor.unchangedRegionShadow': '#00000000',
      'diffEditor.unchangedCodeBackground': '#00000000',
      'scrollbar.shadow': '#00000000',
      ...Object.fromEntries(
        [1, 2, 3].map((depth) => [`editorBracketHighlight.foreground${depth}`, colour('text')]),
      ),
      focusBorder: '#00000000',
    },
  });
  editor.setTheme('patchdesk');
}

export function followTheme(): void {
  applyTheme();
  onThemeChange(applyTheme);
}
