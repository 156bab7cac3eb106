// Valid Matroska that neither FFmpeg nor mkvmerge writes today.
import { expect, test } from 'vitest';
import { streamSource } from '../src';
import { Id } from '../src/matroska/ebml';
import { ascii, element, uint } from '../src/matroska/elements';
import { bytes, demux, inPieces } from './files';

const UNKNOWN = element(0x4fed, new Uint8Array(300));
const block = (time, data) => element(Id.SimpleBlock, bytes([0x81, 0, time, 0x80], data));

function file({ encoding, between } = {}) {
  const video = element(Id.Video, uint(Id.PixelWidth, 8), uint(Id.PixelHeight, 8), between);
  const encodings = encoding && element(Id.ContentEncodings, element(Id.ContentEncoding, ...encoding));
  const track = element(
    Id.TrackEntry,
    uint(Id.TrackNumber, 1),
    uint(Id.TrackType, 1),
    ascii(Id.CodecId, 'V_SNOW'),
    video,
    encodings,
  );
  const cluster = (time) =>
    element(Id.Cluster, between, uint(Id.Timestamp, time), block(0, 'a'), between, between, block(40, 'b'), between);
  const segment = element(Id.Segment, between, element(Id.Tracks, track), cluster(0), between, cluster(80), between);
  return bytes(element(Id.Ebml, ascii(Id.DocType, 'matroska')), segment);
}

const stripped = [element(Id.ContentCompression, uint(Id.ContentCompAlgo, 3), ascii(Id.ContentCompSettings, '>'))];

test.each([
  ['unknown elements at every level', { between: UNKNOWN }, 'a b a b'],
  ['stripped headers', { encoding: stripped }, '>a >b >a >b'],
  ['an empty encoding', { encoding: [] }, 'a b a b'],
])('a file with %s is whole', async (_, options, expected) => {
  for (const input of [file(options), streamSource(inPieces(file(options)))]) {
    const { packets, damage } = await demux(input);
    expect([packets.map(({ data }) => Buffer.from(data)).join(' '), damage]).toEqual([expected, []]);
  }
});

test('an encrypted track is refused as unsupported', async () => {
  await expect(demux(file({ encoding: [uint(Id.ContentEncodingType, 1)] }))).rejects.toMatchObject({
    code: 'unsupported',
  });
});
