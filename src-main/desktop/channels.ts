export const CHANNELS = {
  service: 'service',
  event: 'event',
  pick: 'pick',
  reveal: 'reveal',
  openLink: 'open-link',
  copy: 'copy',
} as const;
