class Shape {
  sides(): i32 {
    return 0;
  }
}

class Triangle extends Shape {
  override sides(): i32 {
    return 3;
  }
}

export function overridden(isTriangle: boolean): i32 {
  const shape: Shape = isTriangle ? new Triangle() : new Shape();
  return shape.sides();
}

export function halvedAndDoubled(n: i32): f64 {
  return (n / 2) * 2;
}

export function third(n: i32): i32 {
  return (n / 3) | 0;
}

export function rounded(value: f64): i32 {
  return 1000 * Math.round(value) + 100 * Math.floor(value) + 10 * Math.ceil(value) + Math.trunc(value);
}

export function narrowed(value: i32): f64 {
  const bytes = new Int8Array(2);
  const floats = new Float32Array(2);
  bytes[1] = value;
  floats[1] = value / 7;
  return floats[1] + bytes[1];
}

const SIDES: readonly i32[] = [3, 4, 6];

class Point {
  x: i32 = 0;
  y: i32 = 0;
}

function span({ x, y: down }: Point): i32 {
  return 10 * x + down;
}

export function sugared(index: i32): i32 {
  const points = new Array<Point>(3);
  for (let i = 0; i < SIDES.length; i++) {
    points[i] = new Point();
    points[i].x = SIDES[i];
    points[i].y = i;
  }
  const { x, y } = points[index++];
  return 1000 * (x + y) + span(points[index]);
}
