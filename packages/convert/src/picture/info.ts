// A picture's profile and metadata are kept where the output has a place for them, and are otherwise named as lost.
import type { PictureInfo } from '../input/media';
import type { Job } from '../job';
import { listed } from '../notes';

export const isGreyProfile = (profile: Uint8Array | undefined): boolean =>
  !!profile && String.fromCharCode(...profile.subarray(16, 20)) === 'GRAY';

export function keptInfo({ iccProfile, exif, xmp }: PictureInfo, { format, options, say }: Job): PictureInfo {
  const kept: PictureInfo = {};
  const noPlace = format.name !== 'avif' && format.name !== 'png' && `as ${format.title} output has none`;
  if (iccProfile && noPlace) say('color', `the ICC colour profile is dropped, ${noPlace}; colours may shift`);
  else if (iccProfile && (options.colorSpace?.primaries ?? options.colorSpace?.transfer))
    say('color', 'the ICC colour profile is dropped, as the primaries or the transfer are given');
  else kept.iccProfile = iccProfile;

  if (options.keepMetadata && !noPlace) return { ...kept, exif, xmp };
  const kinds = [exif && 'Exif', xmp && 'XMP'].filter((kind) => kind !== undefined);
  const why = noPlace || 'as it may hold a location; `keepMetadata` keeps it';
  if (kinds.length > 0) say('metadata', `the ${listed(kinds)} metadata is dropped, ${why}`);
  return kept;
}

/** Names what is lost when a picture of a sequence becomes a frame like the first. */
export function noteMergedInfo(own: PictureInfo, first: PictureInfo, say: Job['say']): void {
  const differs = (a?: Uint8Array, b?: Uint8Array): boolean =>
    a?.length !== b?.length || !!a?.some((x, i) => x !== b?.[i]);
  if (differs(own.iccProfile, first.iccProfile))
    say('color', "the pictures' ICC profiles differ, and only the first counts; colours may shift");
  if (differs(own.exif, first.exif) || differs(own.xmp, first.xmp))
    say('metadata', 'the metadata of the pictures after the first is dropped');
}
