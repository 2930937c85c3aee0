/** Where the SMTP server is, and how it is trusted. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { Problem, asProblem } from '../problem';
import type { Place } from '../sources/credentials';
import { usualAuthorities } from '../sources/settings';
import { expandedPath } from './aliases';
import type { SendSettings } from './settings';

export interface Server {
  host: string;
  port: number;
  encryption: 'ssl' | 'tls' | 'none';
  /** Absent where there is no login. */
  login?: Place;
  /** Those that may be used; empty for any. */
  mechanisms: string[];
}

const NAMED_PORTS = new Map(Object.entries({ smtp: 25, smtps: 465, submissions: 465, submission: 587 }));

export function serverIn(settings: SendSettings): Server {
  const [, host = '', ownPort] =
    /^\[?(.*?)\]?(?:(?<=^[^:]*|\]):(\d+))?$/.exec(settings.string('smtpServer') || 'localhost') ?? [];
  const word = settings.string('smtpEncryption')?.toLowerCase() ?? '';
  const encryption = /^(ssl|smtps|true)$/.test(word) ? 'ssl' : /^(start)?tls$/.test(word) ? 'tls' : 'none';
  const given = settings.string('smtpServerPort') || ownPort;
  const port = given ? (NAMED_PORTS.get(given) ?? Number(given)) : encryption === 'ssl' ? 465 : 25;
  if (!Number.isInteger(port) || port < 1 || port > 65535)
    throw new Problem('usage', `invalid value for 'sendemail.smtpServerPort': '${given}'`);
  const [username, mechanisms] = [
    settings.string('smtpUser'),
    settings.string('smtpAuth')?.toUpperCase().match(/\S+/g) ?? [],
  ];
  const login =
    username && mechanisms[0] !== 'NONE'
      ? { protocol: 'smtp', host: given ? `${host}:${given}` : host, username }
      : undefined;
  return { host, port, encryption, login, mechanisms };
}

/** An empty `smtpSSLCertPath`, which turns git's check off, means the usual authorities here. */
export function tlsIn(settings: SendSettings, from: string): ConnectionOptions {
  const read = (key: string): Buffer[] | undefined => {
    const path = settings.string(key) && expandedPath(settings.string(key) ?? '', from);
    try {
      if (!path) return undefined;
      const files = fs.statSync(path).isDirectory()
        ? fs.readdirSync(path).map((name) => join(path, name))
        : [path];
      return files
        .filter((file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile())
        .map((file) => fs.readFileSync(file));
    } catch (error) {
      throw new Problem('usage', `what sendemail.${key} names cannot be read: ${asProblem(error).message}`);
    }
  };
  const cert = read('smtpSSLClientCert');
  return {
    rejectUnauthorized: true,
    ca: read('smtpSSLCertPath') ?? usualAuthorities(),
    cert,
    key: read('smtpSSLClientKey') ?? cert,
  };
}
