/** Stands for the little that the compiler uses of `node:buffer`, `node:crypto` and `process` in a browser. */
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { Buffer } from 'buffer/index.js';

export { Buffer };

export const process = { env: {}, platform: 'browser', arch: 'wasm' };

const STRICT_DECODER = new TextDecoder('utf-8', { fatal: true });

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    STRICT_DECODER.decode(bytes);
    return true;
  } catch {
    return false;
  }
}

export function createHash(_algorithm: 'sha256') {
  return {
    update: (content: string | Uint8Array, encoding?: string) => ({
      digest: (_encoding: 'hex') =>
        bytesToHex(sha256(typeof content === 'string' ? Buffer.from(content, encoding) : content)),
    }),
  };
}
