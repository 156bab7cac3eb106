const NUMBER = /%(0\d{1,2})?d(?=[^/\\]*$)/;

/** Whether a file's name has a place for a number, as `%04d` or `%d`. */
export function isPattern(path: string): boolean {
  return NUMBER.test(path);
}

/** Whether its `%d` runs on into a word, as in `50%discount` or a URL's `%d0%b0`, and so may be there by chance. */
export function isChancePattern(path: string): boolean {
  return /^%d[\p{L}\p{N}]/u.test(path.slice(path.search(NUMBER)));
}

export function numbered(pattern: string, number: number): string {
  return pattern.replace(NUMBER, (_, width = '0') => String(number).padStart(Number(width), '0'));
}

/** The number for which `pattern` gives `name`, if any. */
export function numberIn(pattern: string, name: string): number | undefined {
  const digits = /^\d+/.exec(name.slice(pattern.search(NUMBER)))?.[0] ?? '';
  for (let length = 1; length <= digits.length; length++) {
    const number = Number(digits.slice(0, length));
    if (numbered(pattern, number) === name) return number;
  }
  return undefined;
}
