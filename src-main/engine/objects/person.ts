import type { ByteString } from '../bytes';

export interface Person {
  name: ByteString;
  email: ByteString;
}

export interface Timestamp {
  seconds: number;
  /** As git stores it, such as "+0130". */
  zone: string;
}
