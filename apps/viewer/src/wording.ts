const CONTAINER_TITLES = new Map(
  Object.entries({ matroska: 'Matroska', realmedia: 'RealMedia', webm: 'WebM', webp: 'WebP' }),
);

export function containerTitle(name: string): string {
  return CONTAINER_TITLES.get(name) ?? name.toUpperCase();
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A library's note as a sentence, without the advice on options that a page cannot follow. */
export function sentence(message: string): string {
  return `${capitalised(message.replace(/; [^;]*`.*/, ''))}.`;
}

export function byteSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return power === 0 ? `${bytes} B` : `${(bytes / 1000 ** power).toFixed(1)} ${'kMGT'[power - 1]}B`;
}

export function clockTime(microseconds: number): string {
  const hundredths = Math.round(microseconds / 1e4);
  return `${Math.floor(hundredths / 6000)}:${((hundredths % 6000) / 100).toFixed(2).padStart(5, '0')}`;
}

/** How long the rest will take, if it goes on as it began. */
export function timeLeft(share: number, seconds: number): string {
  const left = Math.ceil((seconds * (1 - share)) / share);
  return left < 90
    ? `${left} s left`
    : left < 5400
      ? `${Math.round(left / 60)} min left`
      : `${(left / 3600).toFixed(1)} h left`;
}

/** An error's message, without the advice on library options that a page cannot follow. */
export function reasonOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/; raise limits.*/, '');
}

export function baseName(name: string): string {
  return name.replace(/\.[^.]*$/, '');
}
