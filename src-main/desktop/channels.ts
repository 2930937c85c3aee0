export const CHANNELS = {
  service: 'service',
  event: 'event',
  pick: 'pick',
  reveal: 'reveal',
  copy: 'copy',
} as const;
