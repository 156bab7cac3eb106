// Parsers for the values of flags.
import type { Rational } from '@x/core';
import { InvalidArgumentError } from 'commander';

function refuse(expected: string): never {
  throw new InvalidArgumentError(`Expected ${expected}.`);
}

export function integer(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return (text) => (/^-?\d+$/.test(text) && +text >= min && +text <= max ? +text : refuse(`a whole number ${range}`));
}

export function loops(text: string): number {
  if (/^(forever|0)$/.test(text)) return Infinity;
  return /^\d{1,9}$/.test(text) ? +text : refuse('how often it plays, or forever');
}

export function quality(text: string): number {
  return /^\d+(\.\d+)?$/.test(text) && +text <= 100 ? +text : refuse('a number from 0 to 100');
}

export function bitrate(text: string): number {
  const [, digits, unit] = /^(\d+(?:\.\d+)?)([kmg]?)$/i.exec(text) ?? [];
  const value = Number(digits) * 1000 ** ['', 'k', 'm', 'g'].indexOf(unit?.toLowerCase());
  return value >= 1 ? value : refuse('bits a second, such as 800k or 2.5M');
}

export function frameRate(text: string): Rational {
  const [, whole, decimals = '', divisor = '1'] = /^(\d{1,6})(?:\.(\d{1,3})|\/(\d{1,6}))?$/.exec(text) ?? [];
  const rate = { numerator: Number(whole + decimals), denominator: Number(divisor) * 10 ** decimals.length };
  if (!(rate.numerator > 0 && rate.denominator > 0)) refuse('frames a second, such as 25, 29.97 or 30000/1001');
  const ntsc = ['23.976', '23.98', '29.97', '59.94'].includes(text);
  return ntsc ? { numerator: 1000 * Math.ceil(+text), denominator: 1001 } : rate;
}

export function size(text: string): { width: number; height: number } {
  const [, width, height] = /^([1-9]\d*)x([1-9]\d*)$/i.exec(text) ?? refuse('WIDTHxHEIGHT, such as 640x480');
  return { width: +width, height: +height };
}

export function bounds(text: string): { width?: number; height?: number } {
  const [, width, height] =
    /^(?!x$)([1-9]\d*)?x([1-9]\d*)?$/i.exec(text) ?? refuse('a size such as 1280x720, 1280x or x720');
  return { width: Number(width) || undefined, height: Number(height) || undefined };
}

/** In microseconds. */
export function time(text: string): number {
  if (!/^\d+(:[0-5]?\d){0,2}(\.\d+)?s?$/.test(text))
    refuse('seconds or [HOURS:]MINUTES:SECONDS, such as 90.5 or 1:30.5');
  return Math.round(1e6 * text.split(':').reduce((sum, part) => 60 * sum + parseFloat(part), 0));
}

/** Collects `--set name=value`. A bare name switches something on. */
export function setting(text: string, earlier: Record<string, unknown> = {}): Record<string, unknown> {
  const [, name, value = 'true'] = /^([a-z]\w*)(?:=(.+))?$/i.exec(text) ?? refuse('NAME=VALUE');
  return {
    ...earlier,
    [name]: /^(true|false|-?(0|[1-9]\d*)(\.\d+)?)$/.test(value) ? (JSON.parse(value) as unknown) : value,
  };
}
