export const COVER_PLACEHOLDERS = { subject: '*** SUBJECT HERE ***', body: '*** BLURB HERE ***' };
