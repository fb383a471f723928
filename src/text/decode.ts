import { toText } from './bytes.ts';

function fromUtf16(data: Buffer, isBigEndian: boolean): string {
  const whole = Buffer.from(data.subarray(0, data.length - (data.length % 2)));

  return (isBigEndian ? whole.swap16() : whole).toString('utf16le');
}

function fromUtf32(data: Buffer, isBigEndian: boolean): string {
  return Array.from({ length: Math.floor(data.length / 4) }, (_, index) => {
    const code = isBigEndian ? data.readUInt32BE(index * 4) : data.readUInt32LE(index * 4);

    return code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd';
  }).join('');
}

function decode(data: Buffer): string {
  const bytes = data.toString('latin1');

  if (/^(?:\xff\xfe|[^\0]\0)\0\0/.test(bytes)) return fromUtf32(data, false);
  if (bytes.startsWith('\0\0')) return fromUtf32(data, true);
  if (/^(?:\xff\xfe|[^\0]\0)/.test(bytes)) return fromUtf16(data, false);
  if (/^(?:\xfe\xff|\0)/.test(bytes)) return fromUtf16(data, true);

  return toText(bytes);
}

/**
 * Decodes a file that begins with an ASCII character, however an editor saved it. Its zero bytes show
 * UTF-16 and UTF-32 even without a byte-order mark. A code page's bytes are kept, as by {@link toText}.
 */
export function decodeFile(data: Buffer): string {
  // DOS editors end a file with Ctrl-Z.
  return decode(data).replace(/^\ufeff|\x1a$/g, '');
}
