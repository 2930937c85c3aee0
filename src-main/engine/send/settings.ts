/** `sendemail.*`, as git send-email reads it. */
import { Config } from '../git/config';
import { Problem } from '../problem';

/** By a key's name below `sendemail.`, in lower case. They replace the config's values. */
export type Overrides = Record<string, string[]>;

const OLDER_NAMES: Record<string, string> = { signedoffbycc: 'signedoffcc', smtpencryption: 'smtpssl' };
const SUPPRESSIBLE = ['author', 'self', 'cc', 'bodycc', 'sob', 'misc-by', 'cccmd'] as const;
export type Suppressible = (typeof SUPPRESSIBLE)[number];

export class SendSettings {
  readonly identity: string | undefined;

  constructor(
    readonly config: Config,
    readonly overrides: Overrides = {},
  ) {
    this.identity = (overrides.identity?.at(-1) ?? config.string('sendemail.identity')) || undefined;
  }

  all(name: string): string[] {
    return this.holding(name)
      .all('sendemail.key')
      .map((value) => value ?? '');
  }

  string(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  boolean(name: string): boolean | undefined {
    return this.holding(name).boolean('sendemail.key');
  }

  get suppressed(): Set<Suppressible> {
    const kinds = new Set<Suppressible>();
    for (const word of this.all('suppressCc')) {
      const meant = SUPPRESSIBLE.filter(
        (kind) => word === kind || word === 'all' || (word === 'body' && /^(sob|bodycc|misc-by)$/.test(kind)),
      );
      if (meant.length === 0)
        throw new Problem('usage', `unknown --suppress-cc field: '${word}'`, [
          `Use one of: ${SUPPRESSIBLE.join(', ')}, body, all.`,
        ]);
      for (const kind of meant) kinds.add(kind);
    }
    const [self, signers] = [this.boolean('suppressFrom'), this.boolean('signedOffByCc')];
    if (self !== undefined) kinds[self ? 'add' : 'delete']('self');
    if (signers !== undefined) kinds[signers ? 'delete' : 'add']('sob');
    return kinds;
  }

  /** An identity's key replaces the plain one, lists too. */
  private holding(name: string): Config {
    const key = name.toLowerCase();
    const sections = [this.identity ? `sendemail.${this.identity}` : [], 'sendemail'].flat();
    const configured = [key, OLDER_NAMES[key] ?? key].flatMap((each) =>
      sections.map((section) => this.config.all(`${section}.${each}`)),
    );
    const values = this.overrides[key] ?? configured.find(({ length }) => length > 0) ?? [];
    return new Config(values.map((value) => ['sendemail.key', value]));
  }
}
