export const BUNDLE_SIGNATURE_LENGTH = 20;

export const isBundle = (start: Buffer): boolean =>
  /^# v[23] git bundle\r?\n/.test(start.toString('latin1', 0, BUNDLE_SIGNATURE_LENGTH));
