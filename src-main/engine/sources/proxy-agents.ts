/** A bundle of its own, which is loaded only where there is a proxy. */
import type { Agent } from 'node:http';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { SocksProxyAgent } from 'socks-proxy-agent';

export function agentThrough(
  proxy: URL,
  target: URL,
  ca: (Buffer | string)[] | undefined,
  signal: AbortSignal,
): Agent {
  if (proxy.protocol.startsWith('socks')) return new SocksProxyAgent(proxy);
  const Through = target.protocol === 'https:' ? HttpsProxyAgent : HttpProxyAgent;
  return new Through(proxy, { ca, signal });
}
