/** A quick hash of 48 bits, for keys at which a collision only costs a second look. */
export function quickHash(text: string): number {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high + code, 0x85ebca6b) ^ (high >>> 15);
  }
  return (Math.imul(high ^ low, 0xc2b2ae35) >>> 16) * 2 ** 32 + (low >>> 0);
}
