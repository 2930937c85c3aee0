import { readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.ttf': 'font/ttf',
  '.woff2': 'font/woff2',
};

// Monaco styles its lines inline. Nothing else is allowed that does not come from the app itself.
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "font-src 'self' data:",
  "worker-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** Anybody can ask, for a name that is too long or is a folder's, and gets the same answer as for a missing file. */
function readIfReadable(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** A file of the built page, with the headers that both hosts send. */
export function readPageFile(
  folder: string,
  urlPath: string,
): { content: Buffer; headers: Record<string, string> } | undefined {
  const name = urlPath === '/' ? '/index.html' : urlPath;
  const type = TYPES[extname(name)];
  const content = type && /^(\/[\w-][\w.-]*)+$/.test(name) ? readIfReadable(join(folder, name)) : undefined;
  if (!type || !content) return undefined;
  return {
    content,
    headers: {
      'Content-Type': type,
      'Content-Security-Policy': CONTENT_SECURITY_POLICY,
      'X-Content-Type-Options': 'nosniff',
      'Referrer-Policy': 'no-referrer',
    },
  };
}
