import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from './needs';

/**
 * Opens a loopback address in the system's Firefox, headless, and returns a function that closes it.
 * That server is also its proxy, and must refuse as one, so that Firefox's background traffic goes nowhere.
 */
export function launchFirefox(address: string, preferences: Record<string, unknown> = {}): () => Promise<void> {
  const { hostname, port } = new URL(address);
  const proxy = {
    type: 1,
    http: hostname,
    http_port: +port,
    ssl: hostname,
    ssl_port: +port,
    failover_direct: false,
    allow_bypass: false,
  };
  const settings = [
    ...Object.entries(proxy).map(([name, value]) => [`network.proxy.${name}`, value]),
    ...Object.entries({ 'network.dns.disabled': true, 'network.connectivity-service.enabled': false, ...preferences }),
  ];
  const profile = mkdtempSync(join(tmpdir(), 'xcodec-firefox-'));
  writeFileSync(
    join(profile, 'user.js'),
    settings.map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`).join(''),
  );
  const socket = join(profile, 'sound');
  const env = { ...process.env, HOME: profile, XDG_RUNTIME_DIR: profile, PULSE_SERVER: `unix:${socket}` };
  const start = (program: string, ...args: string[]): ChildProcess =>
    spawn(program, args, { stdio: 'ignore', detached: true, env });
  // Without a sound device Firefox never starts an AudioContext, so it gets one that leads nowhere.
  const modules = ['module-null-sink norewinds=1', `module-native-protocol-unix socket=${socket}`].flatMap((module) => [
    '-L',
    module,
  ]);
  const children = findProgram('pulseaudio')
    ? [start('pulseaudio', '-n', '--exit-idle-time=-1', '--use-pid-file=no', ...modules)]
    : [];
  children.push(start('firefox-esr', '--headless', '--no-remote', '--profile', profile, address));
  return async () => {
    for (const child of children.filter(({ exitCode }) => exitCode === null)) {
      process.kill(-(child.pid as number), 'SIGKILL');
      await once(child, 'close');
    }
    rmSync(profile, { recursive: true, force: true, maxRetries: 3 });
  };
}
