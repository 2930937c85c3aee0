import { Problem } from '../problem';

const MAX_UNPACKED_BYTES = 2 ** 30;

export const unpackYourself = (cause: string): Problem =>
  new Problem('input', cause, ['Unpack it yourself, and open the result.']);

/** How much more may be unpacked from one file, however many archives lie inside each other in it. */
export class Allowance {
  private used = 0;

  constructor(
    readonly name: string,
    readonly limit = MAX_UNPACKED_BYTES,
  ) {}

  afresh(): Allowance {
    return new Allowance(this.name, this.limit);
  }

  take(bytes: number): void {
    if ((this.used += bytes) <= this.limit) return;
    const size = this.limit < 2 ** 30 ? `${this.limit / 2 ** 20} MiB` : `${this.limit / 2 ** 30} GiB`;
    throw unpackYourself(`${this.name} unpacks to more than ${size}`);
  }
}

export const damaged = (name: string, format: string): Problem =>
  new Problem('input', `${name} is ${format} file that is damaged or cut off`, ['Download it again.']);
