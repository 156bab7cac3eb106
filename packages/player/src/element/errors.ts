/** Why a file cannot be played, with the codes of `MediaError`: 2 is the network, 3 the data and 4 the format. */
export interface PlaybackError {
  code: 2 | 3 | 4;
  message: string;
}

/** A library's message, without the advice on options that a page cannot follow. */
export function reasonOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/; raise limits.*/, '');
}

/** As in `<video>`, whatever fails before the metadata is known counts as a source that is not supported. */
export function playbackError(error: unknown, hasMetadata: boolean): PlaybackError {
  const isNetwork = (error as { code?: unknown } | undefined)?.code === 'network';
  return { code: !hasMetadata ? 4 : isNetwork ? 2 : 3, message: reasonOf(error) };
}
