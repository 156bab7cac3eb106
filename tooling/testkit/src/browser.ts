import { chromium, type Browser } from 'playwright-core';
import { findChromium } from './needs';

export type { Browser, Page } from 'playwright-core';

/** Starts the system's Chromium, headless and with its background traffic off. */
export function launchChromium(...args: string[]): Promise<Browser> {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      ...args,
    ],
  });
}
