import { type ByteString, collapseSpace, trim } from '../bytes';

/** What to keep of a subject's prefixes: none, the brackets that do not say PATCH, or all. */
export type SubjectKeeping = 'none' | 'non-patch' | 'all';

export function cleanSubject(subject: ByteString, keep: SubjectKeeping): ByteString {
  if (keep === 'all') return subject;
  let kept = '';
  let offset = 0;
  for (const [prefix] of subject.matchAll(/re:(?=[^])|[ \t:]|\[[^\]]*\][ \t]?/giy)) {
    if (keep === 'non-patch' && prefix.startsWith('[') && !prefix.includes('PATCH')) kept += prefix;
    offset += prefix.length;
  }
  return collapseSpace(trim(kept + subject.slice(offset)));
}
