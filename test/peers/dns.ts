/** A DNS on loopback that knows only the TXT records that it is given. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';

export interface Dns {
  /** For `b4.attestation-dns-resolvers`. */
  address: string;
  asked: string[];
  /** While set, it answers "server failure". */
  isFailing: boolean;
  stop(): void;
}

const HEADER_BYTES = 12;
const [FOUND, FAILURE, NO_SUCH_NAME] = [0, 2, 3];

export async function startDns(records: Record<string, string>): Promise<Dns> {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const dns: Dns = {
    address: `127.0.0.1:${socket.address().port}`,
    asked: [],
    isFailing: false,
    stop: () => void socket.close(),
  };
  socket.on('message', (query, { port, address }) => {
    const labels: string[] = [];
    let at = HEADER_BYTES;
    for (let size; (size = query.readUInt8(at++)) > 0; at += size)
      labels.push(query.toString('latin1', at, at + size));
    const name = labels.join('.').toLowerCase();
    dns.asked.push(name);
    const text = dns.isFailing ? undefined : records[name];
    const data = Buffer.from(
      text?.replace(/.{1,255}/g, (piece) => String.fromCharCode(piece.length) + piece) ?? '',
      'latin1',
    );
    const record = [
      0xc0,
      HEADER_BYTES,
      0,
      16,
      0,
      1,
      0,
      0,
      0,
      60,
      data.length >> 8,
      data.length & 0xff,
      ...data,
    ];
    const header = [
      0x81,
      0x80 | (dns.isFailing ? FAILURE : text ? FOUND : NO_SUCH_NAME),
      0,
      1,
      0,
      text ? 1 : 0,
      0,
      0,
      0,
      0,
    ];
    const answer = [
      ...query.subarray(0, 2),
      ...header,
      ...query.subarray(HEADER_BYTES, at + 4),
      ...(text ? record : []),
    ];
    socket.send(Buffer.from(answer), port, address);
  });
  return dns;
}
