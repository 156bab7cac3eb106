/** FourCCs, Matroska codec IDs and WAVE format numbers by the codec's usual name. */
const TAGS: Record<string, string> = {
  btic1h: 'bt1h',
  av1: 'av01 v_av1',
  h264: 'avc1 avc3 x264 davc v_mpeg4/iso/avc',
  hevc: 'hvc1 hev1 h265 v_mpegh/iso/hevc',
  mpeg4: 'mp4v xvid divx dx50 fmp4 v_mpeg4/iso/asp v_mpeg4/iso/sp',
  msmpeg4: 'div3 mp42 mp43 v_mpeg4/ms/v3',
  mpeg1video: 'mpg1 v_mpeg1',
  mpeg2video: 'mpg2 m2v1 v_mpeg2',
  mjpeg: 'mjpg jpeg',
  vp8: 'vp80 vp08',
  vp9: 'vp90 vp09',
  prores: 'apco apcs apcn apch ap4h ap4x',
  aac: 'mp4a 0xff 0x1600 0x1610 0x706d 0x4143 0xa106',
  mp2: '0x50 a_mpeg/l2',
  mp3: '0x55 .mp3 a_mpeg/l3',
  ac3: '0x2000 ac-3 a_ac3/bsid9 a_ac3/bsid10',
  eac3: 'ec-3',
  vorbis: '0x566f',
  flac: '0xf1ac',
  alaw: '0x6',
  ulaw: '0x7',
  adpcm: '0x2 0x11 ima4',
  wma: '0x160 0x161 0x162',
  dts: '0x2001',
  pcm: '0x1 0x3 sowt twos lpcm ipcm fpcm in24 in32 fl32 fl64 a_pcm/int/lit a_pcm/int/big a_pcm/float/ieee',
};

/** The name that tracks give to the codec with this tag, in any case. */
export function codecName(tag: string): string {
  const lower = tag.toLowerCase().replace(/[\0 ]+$/, '');
  const known = Object.keys(TAGS).find((name) => TAGS[name].split(' ').includes(lower));
  return known ?? (lower.replace(/^[vas]_(real\/)?/, '') || 'unknown');
}

/** The FourCC under which Snow, RV60 or BTIC1H is written. */
export function fourccOf(codec: string): string {
  return codec === 'btic1h' ? 'bt1h' : codec.toUpperCase();
}

/** After the fragment table come 2 bits of marker, 2 of profile and 4 unused, and then 2 of frame type. */
function rv60FrameType(head: Uint8Array): number | undefined {
  return head.length > 10 + 8 * head[0] ? head[10 + 8 * head[0]] >> 6 : undefined;
}

export function isRv60BFrame(data: Uint8Array): boolean {
  return rv60FrameType(data) === 2;
}

/** Whether a packet is a key frame, where its first bytes tell. It stands in for a missing index. */
export function startsKeyFrame(codec: string, head: Uint8Array): boolean | undefined {
  if (codec === 'snow') return head.length > 1 && head[0] * 256 + head[1] >= 0x7f80;
  if (codec === 'rv60') return rv60FrameType(head) === 0;
  if (codec === 'vp8') return head.length > 0 && (head[0] & 1) === 0;
  // After the marker and a profile of 0 to 2: "show an existing frame" and the frame type.
  if (codec === 'vp9') return head.length > 0 && (head[0] & ((head[0] & 0x30) === 0x30 ? 6 : 12)) === 0;
  return codec === 'raw' ? head.length > 0 : undefined;
}

/** Whether a codec's decoder paints over what is lost, and so goes on without waiting for a key frame. */
export function concealsLoss(codec: string): boolean {
  return codec === 'rv40' || codec === 'rv30';
}
