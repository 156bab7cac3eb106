import { execFile, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const CLI = fileURLToPath(import.meta.resolve('@x/cli/dist/main.js'));

/** Node would parse extra certificates at every start, which has nothing to do with us. */
const ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
const REPORT_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;
const REPORT_MAIN_THREAD = `data:text/javascript,import fs from 'node:fs';const p='/proc/thread-self/schedstat';process.on('exit',()=>fs.existsSync(p)&&console.error('main',fs.readFileSync(p,'utf8')))`;

export type Command = (string | number)[];

export interface Cost {
  /** User and system time of all its threads, start-up included. */
  seconds: number;
  wallSeconds: number;
  stderr: string;
}

/** Our command line with these arguments. */
export function xcodec(...args: Command): Command {
  return [process.execPath, CLI, ...args, '--quiet'];
}

export function ffmpeg(...args: Command): Command {
  return ['ffmpeg', '-nostdin', '-v', 'error', '-y', '-threads', 1, ...args];
}

/** Runs a command to its end, discarding its standard output. The shell only reports the times; it expands nothing. */
export function execute(command: Command): Cost {
  const start = performance.now();
  const script = '"$@" >/dev/null && times';
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command.map(String)], {
    env: ENV,
    encoding: 'utf8',
  });
  const wallSeconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  const times = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].map(([, minutes, seconds]) => 60 * +minutes + +seconds);
  return { seconds: times[2] + times[3], wallSeconds, stderr };
}

/** The wall-clock seconds of several commands that run at the same time. */
export async function executeTogether(commands: Command[]): Promise<number> {
  const start = performance.now();
  const run = promisify(execFile);
  await Promise.all(commands.map(([program, ...args]) => run(String(program), args.map(String), { env: ENV })));
  return (performance.now() - start) / 1000;
}

/** Runs one of our commands, and adds its peak resident memory in megabytes. */
export function executeWithMemory([node, ...rest]: Command): Cost & { megabytes: number } {
  const cost = execute([node, '--import', REPORT_MEMORY, ...rest]);
  return { ...cost, megabytes: (Number([...cost.stderr.matchAll(/peak (\d+)/g)].at(-1)?.[1]) * 1024) / 1e6 };
}

/** Runs one of our commands, and returns the share of its CPU time that is not the workers'. Only Linux tells. */
export function mainThreadShare([node, ...rest]: Command): number {
  const { seconds, stderr } = execute([node, '--import', REPORT_MAIN_THREAD, ...rest]);
  return Number(/main (\d+)/.exec(stderr)?.[1]) / 1e9 / seconds;
}

/** The CPU seconds of this process, all threads, during `work`. */
export async function cpuSeconds(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

export type Measure = () => number | Promise<number>;

/** Takes the measures in turn, `rounds` times over, so that a slow spell hits all alike. Returns the values of each. */
export async function inTurn(rounds: number, ...measures: Measure[]): Promise<number[][]> {
  const values = measures.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, measure] of measures.entries()) values[i].push(await measure());
  }
  return values;
}

/** The least value of each measure. */
export async function bestOf(rounds: number, ...measures: Measure[]): Promise<number[]> {
  return (await inTurn(rounds, ...measures)).map((values) => Math.min(...values));
}

/** The middle value; of an even number, the upper one. */
export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
