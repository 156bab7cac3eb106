import { invalidData, unsupported, type CodecError } from '@x/core';
import { wholeFrames } from '../audio/framers';
import { hasTag } from '../bytes';
import { isBadInput, isDamage, reportDamage } from '../damage';
import { measureFrameRate, readChunks, type Entry, type Walk } from '../entries';
import type { Source } from '../io/source';
import { windowed } from '../io/window';
import { chooseTracks, type Pass, type Reader } from '../reader';
import type { AudioTrack, OpenOptions, VideoTrack } from '../types';
import { topLevelBoxes, type Box } from './box';
import { TrackWalker, type Barrier } from './track-walker';
import { parseMetadata, parseStill, parseTrack } from './tracks';

type Steps = AsyncGenerator<Entry | Barrier>;

/** Tracks that lie further apart than this many microseconds are read by time, and not in the file's order. */
const LONGEST_INTERLEAVE = 3e6;

/** A track's steps up to its first damage. */
async function* untilDamage(
  open: () => Steps,
  isOwn: (error: unknown) => error is CodecError,
  onDamage: Pass['onDamage'],
): Steps {
  try {
    yield* open();
  } catch (error) {
    if (!isOwn(error)) throw error;
    reportDamage({ onDamage }, error);
  }
}

async function* merge(tracks: Steps[], canSeek: boolean): AsyncGenerator<Entry> {
  const next = async (steps: Steps): Promise<Entry | Barrier | undefined> =>
    (await steps.next()).value as Entry | undefined;
  const offsetOf = (step: Entry | Barrier): number => ('barrier' in step ? step.barrier : step.offset);
  const heads: (Entry | Barrier | undefined)[] = [];
  for (const steps of tracks) heads.push(await next(steps));
  for (let [a, b] = heads; a ?? b; [a, b] = heads) {
    const ahead = canSeek && a && b && 'offset' in a && 'offset' in b ? a.timestamp - b.timestamp : 0;
    const which = !a ? 1 : !b ? 0 : +(Math.abs(ahead) > LONGEST_INTERLEAVE ? ahead > 0 : offsetOf(a) > offsetOf(b));
    const step = heads[which];
    if (step && 'offset' in step) yield step;
    heads[which] = await next(tracks[which]);
  }
}

async function openMovie(
  source: Source,
  container: string,
  movie: { moov: Box; end: number },
  options: OpenOptions,
): Promise<Reader> {
  const { moov } = movie;
  const { limits } = options;
  const parsed = [...moov.all('trak')].map((trak) => parseTrack(trak, moov, limits));
  const tracks = parsed.map(({ track }) => track);
  const { video, audio } = chooseTracks(tracks, options);
  const walkerOf = (track: VideoTrack | AudioTrack): TrackWalker =>
    new TrackWalker(source, movie, { ...parsed[tracks.indexOf(track)], track }, limits);
  const pictures = video && walkerOf(video);
  const walk: Walk = (pass) => {
    const steps: Steps[] = [];
    if (pictures && pass.video) steps.push(untilDamage(() => pictures.entries(), isDamage, pass.onDamage));
    if (audio && pass.audio) steps.push(untilDamage(() => walkerOf(audio).entries(), isBadInput, pass.onAudioDamage));
    return merge(steps, source.size !== undefined);
  };
  if (pictures) {
    Object.assign(video, pictures.measure());
    if (!pictures.isFragmented || source.size !== undefined)
      video.frameRate = await measureFrameRate(walk, pictures.tick);
  }
  return {
    container,
    tracks,
    video,
    audio,
    metadata: parseMetadata(moov),
    read: (pass) => readChunks(source, walk, pass, limits),
    framer: audio && (() => wholeFrames(audio)),
  };
}

export async function openMov(file: Source, options: OpenOptions): Promise<Reader> {
  const source = windowed(file);
  const head = await source.read(0, 12);
  const brand = ['avif', 'avis', 'qt  '].find((each) => hasTag(head, each, 8));
  const container = brand?.startsWith('avi') ? 'avif' : brand || !hasTag(head, 'ftyp', 4) ? 'mov' : 'mp4';
  let meta: Box | undefined;
  for await (const box of topLevelBoxes(source, options.limits)) {
    if (box.type === 'meta') meta = await box.load();
    if (box.type === 'moov') return openMovie(source, container, { moov: await box.load(), end: box.end }, options);
  }
  if (!meta) throw invalidData('the file has no moov box, which alone says where its frames are; it was probably cut');
  const video = parseStill(meta);
  const refuse: Walk = () => {
    throw unsupported('the picture in an AVIF or HEIF file is described, not read');
  };
  return { container, tracks: [video], video, metadata: {}, read: (pass) => readChunks(source, refuse, pass) };
}
