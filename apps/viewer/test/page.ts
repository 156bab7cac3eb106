import { launchChromium } from '@x/testkit/browser';
import { resolve } from 'node:path';
import { preview } from 'vite';
import { expect, onTestFinished } from 'vitest';

export const sample = (name) => resolve(import.meta.dirname, '../samples', name);

/** Serves the built page under a path of its own, without cross-origin isolation, and starts Chromium. */
export async function startViewer() {
  const settings = {
    root: resolve(import.meta.dirname, '..'),
    base: '/some/where/',
    configFile: false,
    logLevel: 'silent',
  };
  const server = await preview({ ...settings, appType: 'mpa', preview: { host: '127.0.0.1', port: 0 } });
  const browser = await launchChromium();
  return {
    browser,
    address: server.resolvedUrls.local[0],
    close: () => Promise.all([browser.close(), server.close()]),
  };
}

/** A page that starts paused, and fails its test if anything is logged as an error. */
export async function newPage({ browser, address }, { before = undefined, query = '', ...options } = {}) {
  const page = await browser.newPage({ reducedMotion: 'reduce', ...options });
  const errors = [];
  page.setDefaultTimeout(60_000);
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await before?.(page);
  await page.goto(address + query);
  await showing(page, 0);
  return page;
}

export const showing = (page, index) => page.locator(`.stage[data-frame="${index}"]`).waitFor();
export const press = (page, name) => page.getByRole('button', { name, exact: true }).last().click();

export async function openFile(page, name, buffer) {
  await page
    .locator('input[type=file]')
    .setInputFiles({ name, buffer: Buffer.from(buffer), mimeType: 'application/octet-stream' });
  await page.locator('.name, [role=alert]').filter({ hasText: name }).first().waitFor();
}

export async function canvasPixels(page, name = 'Picture') {
  const base64 = await page.getByRole('img', { name, exact: true }).evaluate((canvas) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    return btoa(Array.from(data, (byte) => String.fromCharCode(byte)).join(''));
  });
  return Buffer.from(base64, 'base64');
}

/** The largest difference between two RGBA pictures. A canvas rounds the colour of translucent pixels, so only their alpha counts. */
export function largestError(actual, expected) {
  expect(actual.length).toBe(expected.length);
  return actual.reduce(
    (most, value, i) => (i % 4 < 3 && expected[i | 3] < 255 ? most : Math.max(most, Math.abs(value - expected[i]))),
    0,
  );
}

export async function download(page, action) {
  const [file] = await Promise.all([page.waitForEvent('download'), action()]);
  return { name: file.suggestedFilename(), path: await file.path() };
}
