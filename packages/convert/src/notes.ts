/** What a {@link Note} is about. More may be added. */
export type NoteCode =
  | 'damage'
  | 'sound-damage'
  | 'sound'
  | 'track'
  | 'metadata'
  | 'omission'
  | 'frames'
  | 'timing'
  | 'size'
  | 'orientation'
  | 'pixel-aspect'
  | 'interlacing'
  | 'pixel-format'
  | 'bit-depth'
  | 'alpha'
  | 'color'
  | 'hdr'
  | 'option'
  | 'speed';

/** Something that was dropped, changed or assumed. The message may quote the file, so escape it before showing it. */
export interface Note {
  code: NoteCode;
  /** A sentence without its capital and full stop. Names of options stand in backticks. */
  message: string;
}

export type Say = (code: NoteCode, message: string) => void;

/** Returns a list, and a function that adds each note to it once. */
export function noteTaker(onNote?: (note: Note) => void): [Note[], Say] {
  const notes: Note[] = [];
  const said = new Set<string>();
  const say: Say = (code, message) => {
    if (said.has(message)) return;
    said.add(message);
    notes.push({ code, message });
    onNote?.({ code, message });
  };
  return [notes, say];
}

/** `a`, `a and b`, or `a, b and c`. */
export function listed(items: readonly string[], conjunction = 'and'): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}` : items.join('');
}
