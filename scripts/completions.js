/** @typedef {import('./manuals.js').Command} Command */

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** The words that a command takes first, such as the "add" of "source add". @param {Command} command */
const verbsOf = ({ name, usage }) => [
  ...new Set(usage.flatMap((line) => new RegExp(`^patchdesk ${name} \\[?([a-z]+)\\b`).exec(line)?.[1] ?? [])),
];

/** @param {Command[]} commands */
const bash = (commands) => `_patchdesk() {
  local word=\${COMP_WORDS[COMP_CWORD]} flags='--repo --help --version' verbs=
  if ((COMP_CWORD == 1)); then
    verbs=${quoted(commands.map(({ name }) => name).join(' '))}
  else
    case \${COMP_WORDS[1]} in
${commands.map((command) => `      ${command.name}) flags=${quoted([...command.flags.flatMap(({ flags }) => flags), '--help'].join(' '))} verbs=${quoted(verbsOf(command).join(' '))} ;;`).join('\n')}
    esac
    ((COMP_CWORD == 2)) || verbs=
  fi
  [[ $word == -* ]] && verbs=$flags
  COMPREPLY=($(compgen -W "$verbs" -- "$word"))
}
complete -o default -F _patchdesk patchdesk
`;

/** @param {import('./manuals.js').Flag} flag */
const zshFlags = ({ flags, value, needsValue, help }) =>
  flags.map((name) => {
    const takes = value && !(name.startsWith('--no-') && flags.includes(`--${name.slice(5)}`));
    const glue = !takes ? '' : name.startsWith('--') ? (needsValue ? '=' : '=-') : needsValue ? '+' : '-';
    return quoted(
      `*${name}${glue}[${help.replace(/[[\]\\:]/g, '\\$&')}]${takes ? `${needsValue ? ':' : '::'}value:_files` : ''}`,
    );
  });

/** @param {Command[]} commands */
const zsh = (commands) => `#compdef patchdesk

if (( CURRENT == 2 )); then
  local -a names=(
${commands.map(({ name, summary }) => `    ${quoted(`${name}:${summary}`)}`).join('\n')}
  )
  _describe command names
  _files
  return
fi

shift words
(( CURRENT-- ))
case $words[1] in
${commands
  .map((command) => {
    const verbs = verbsOf(command).length > 0 ? [quoted(`1:action:(${verbsOf(command).join(' ')})`)] : [];
    return `  ${command.name})\n    _arguments -s ${[...command.flags.flatMap(zshFlags), ...verbs, "'*:file:_files'"].join(' \\\n      ')}\n    ;;`;
  })
  .join('\n')}
  *) _files ;;
esac
`;

/** @param {Command[]} commands */
function fish(commands) {
  /** @param {string} words */
  const text = (words) => `'${words.replace(/['\\]/g, '\\$&')}'`;
  const lines = commands.flatMap((command) => {
    const within = `complete -c patchdesk -n 'contains -- ${command.name} (commandline -opc)[2]'`;
    return [
      `complete -c patchdesk -n __fish_use_subcommand -a ${command.name} -d ${text(command.summary)}`,
      ...verbsOf(command).map((verb) => `${within} -a ${verb}`),
      ...command.flags.map(({ flags, needsValue, help }) => {
        const names = flags.map((name) =>
          name.startsWith('--') ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`,
        );
        return `${within} ${names.join(' ')}${needsValue ? ' -r' : ''} -d ${text(help)}`;
      }),
    ];
  });
  return `${lines.join('\n')}\n`;
}

/** By the name under which each shell looks for it. @param {Command[]} commands */
export const completions = (commands) => ({
  'patchdesk.bash': bash(commands),
  _patchdesk: zsh(commands),
  'patchdesk.fish': fish(commands),
});
