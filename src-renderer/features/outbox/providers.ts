/** The SMTP servers of common providers. They only fill in the form. */
import type { Account } from '../../../shared/api/outbox';

interface Provider extends Pick<Account, 'server' | 'port' | 'encryption'> {
  name: string;
  domains: RegExp;
  advice: string;
}

const STARTTLS = { port: '587', encryption: 'tls' } as const;
const TLS = { port: '465', encryption: 'ssl' } as const;
const advice = "Use an app password, from your account's security settings.";

export const PROVIDERS: Provider[] = [
  { name: 'Gmail', server: 'smtp.gmail.com', ...STARTTLS, domains: /^(gmail|googlemail)\.com$/, advice },
  {
    ...{
      name: 'Outlook.com',
      server: 'smtp-mail.outlook.com',
      ...STARTTLS,
      domains: /^(outlook|hotmail|live)\./,
    },
    advice: 'It takes only OAuth, so git needs a credential helper that gives a token.',
  },
  { name: 'Fastmail', server: 'smtp.fastmail.com', ...TLS, domains: /^fastmail\./, advice },
  { name: 'iCloud', server: 'smtp.mail.me.com', ...STARTTLS, domains: /^(icloud|me|mac)\.com$/, advice },
  { name: 'Yahoo', server: 'smtp.mail.yahoo.com', ...TLS, domains: /^yahoo\./, advice },
  {
    ...{ name: 'kernel.org', server: 'mail.kernel.org', ...STARTTLS, domains: /^kernel\.org$/ },
    advice: "Use your account's name, and its password for mail.",
  },
];

export const providerOf = (from: string): Provider | undefined =>
  PROVIDERS.find(({ domains }) => domains.test(/@([^>\s]+)/.exec(from)?.[1]?.toLowerCase() ?? ''));
