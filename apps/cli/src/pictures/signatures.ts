const SIGNATURES = {
  jpeg: /^\xff\xd8\xff/,
  png: /^\x89PNG/,
  webp: /^RIFF.{4}WEBP/s,
  gif: /^GIF8[79]a/,
  tiff: /^(II[*+]\0|MM\0[*+])/,
  avif: /^.{4}ftyp(avi[fs]|m(if|sf)1(.{4})+avi[fs])/s,
};

export type Kind = keyof typeof SIGNATURES;

export function kindOf(file: Uint8Array): Kind | undefined {
  const head = String.fromCharCode(...file.subarray(0, 64));
  return (Object.keys(SIGNATURES) as Kind[]).find((kind) => SIGNATURES[kind].test(head));
}
