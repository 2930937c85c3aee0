import type { ReactNode } from 'react';
import { platform } from '../platform/service';
import { Button } from '../ui/controls';

/** The window itself loads nothing remote. Without `children` it is a button that says what it does. */
export function OpenInBrowser({
  link,
  children,
}: {
  link: string | undefined;
  children?: ReactNode;
}): ReactNode {
  if (!link) return null;
  return (
    <Button look={children ? 'link' : 'plain'} title={link} onClick={() => platform.openLink(link)}>
      {children ?? 'Open in the browser'}
    </Button>
  );
}
