import type { ReactNode } from 'react';

export const UnreadDot = (): ReactNode => <span className="unread-dot" role="img" aria-label="Unread" />;
