export const FORECASTS = ['clean', 'repaired', 'merged', 'applied', 'conflict', 'failed', 'empty'] as const;
export type Forecast = (typeof FORECASTS)[number];

/** Other ways to read a mail, none of which is taken unasked. */
export const READINGS = ['guess', 'author', 'scissors', 'dashes', 'brackets'] as const;
export type Reading = (typeof READINGS)[number];

export interface Offer {
  reading: Reading;
  /** What would change, and why. */
  text: string;
  taken: boolean;
}

export interface RepairedLine {
  path: string;
  received: string;
  restored: string;
}

export type OtherMailKind = 'unreadable' | 'pull request' | 'reply' | 'no patch';
