import type { Point } from './bd-rate';

export interface Chart {
  title: string;
  curves: { name: string; ours: boolean; points: Omit<Point, 'seconds'>[] }[];
}

const [WIDTH, HEIGHT, LEFT, TOP, INNER_WIDTH, INNER_HEIGHT] = [300, 260, 42, 26, 244, 196];
/** Told apart with any kind of colour vision. */
const COLOURS = ['#0072b2', '#009e73', '#d55e00', '#000000', '#cc79a7', '#e69f00', '#56b4e9'];

const label = (x: number, y: number, text: string, anchor = 'middle'): string =>
  `<text x="${x.toFixed(0)}" y="${y.toFixed(0)}" text-anchor="${anchor}">${text}</text>`;
const line = (points: number[][], colour: string, solid = true): string =>
  `<polyline points="${points.map((point) => point.map((value) => value.toFixed(1)).join()).join(' ')}" fill="none" stroke="${colour}"${solid ? '' : ' stroke-dasharray="5 3"'}/>`;

function scale(values: number[], from: number, length: number): (value: number) => number {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return (value) => from + (length * (value - low)) / (high - low || 1);
}

function chart({ title, curves }: Chart): string[] {
  const points = curves.flatMap((curve) => curve.points).filter(({ psnr }) => psnr < Infinity);
  const x = scale(
    points.map(({ bytes }) => Math.log(bytes)),
    LEFT,
    INNER_WIDTH,
  );
  const y = scale(
    points.map(({ psnr }) => psnr),
    TOP + INNER_HEIGHT,
    -INNER_HEIGHT,
  );
  const [right, bottom] = [LEFT + INNER_WIDTH, TOP + INNER_HEIGHT];
  const parts = [label(LEFT + INNER_WIDTH / 2, 16, title), label(LEFT + INNER_WIDTH / 2, bottom + 30, 'kB')];
  for (const kilobytes of [1, 3, 10, 30, 100, 300, 1000, 3000, 10000, 30000]) {
    const at = x(Math.log(1000 * kilobytes));
    if (at >= LEFT && at <= right)
      parts.push(
        line(
          [
            [at, TOP],
            [at, bottom],
          ],
          '#e4e4e4',
        ),
        label(at, bottom + 15, `${kilobytes}`),
      );
  }
  for (let psnr = 12; psnr < 70; psnr += 4) {
    const at = y(psnr);
    if (at >= TOP && at <= bottom)
      parts.push(
        line(
          [
            [LEFT, at],
            [right, at],
          ],
          '#e4e4e4',
        ),
        label(LEFT - 4, at + 4, `${psnr} dB`, 'end'),
      );
  }
  const place = ({ bytes, psnr }: Omit<Point, 'seconds'>): number[] => [x(Math.log(bytes)), Math.max(TOP, y(psnr))];
  return [
    ...parts,
    ...curves.map((curve, i) => line(curve.points.map(place), COLOURS[i % COLOURS.length], curve.ours)),
  ];
}

/** Rate-distortion charts side by side, over one legend. Ours are solid lines and the peers dashed. */
export function plot(charts: Chart[]): string {
  const { curves } = charts[0];
  const legend = curves.flatMap(({ name, ours }, i) => {
    const [x, y] = [LEFT + 200 * (i % 3), HEIGHT + 12 + 18 * Math.floor(i / 3)];
    return [
      line(
        [
          [x, y - 4],
          [x + 24, y - 4],
        ],
        COLOURS[i % COLOURS.length],
        ours,
      ),
      label(x + 30, y, name, 'start'),
    ];
  });
  const size = `0 0 ${Math.max(660, WIDTH * charts.length)} ${HEIGHT + 8 + 18 * Math.ceil(curves.length / 3)}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${size}" font-family="sans-serif" font-size="11" stroke-width="1.5">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...charts.map((each, i) => `<g transform="translate(${WIDTH * i})">${chart(each).join('')}</g>`),
    ...legend,
    '</svg>\n',
  ].join('\n');
}
