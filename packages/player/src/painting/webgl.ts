// Draws YUV and RGBA frames with WebGL.
import { chromaShifts, type Frame } from '@x/core';

const VERTICES = 'attribute vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }';
const FRAGMENTS = `precision highp float;
uniform sampler2D planes[3];
uniform vec2 size, chromaScale, chromaOffset;
uniform mat4 toRgb;
uniform bool rgba;
void main() {
  vec2 pixel = vec2(gl_FragCoord.x, size.y - gl_FragCoord.y), chroma = pixel * chromaScale + chromaOffset;
  vec4 first = texture2D(planes[0], pixel / size);
  gl_FragColor = rgba ? first : toRgb * vec4(first.r, texture2D(planes[1], chroma).r, texture2D(planes[2], chroma).r, 1);
}`;

/** The columns of the matrix from Y, Cb, Cr and 1 to RGBA, with the assumptions of `convertFrame`. */
function colorMatrix({ format, colorSpace: { matrix, fullRange } }: Frame): number[] {
  if (matrix === 'rgb' && format !== 'I400') return [0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1];
  const [red, blue] =
    matrix === 'bt709' ? [0.2126, 0.0722] : matrix === 'bt2020-ncl' ? [0.2627, 0.0593] : [0.299, 0.114];
  const [black, luma, span] = (fullRange ?? format === 'I400') ? [0, 1, 2] : [16 / 255, 255 / 219, 510 / 224];
  const chroma = format === 'I400' ? 0 : span;
  const cb = [0, -blue / (1 - red - blue), 1].map((share) => share * chroma * (1 - blue));
  const cr = [1, -red / (1 - red - blue), 0].map((share) => share * chroma * (1 - red));
  const offsets = cb.map((_, i) => -black * luma - ((cb[i] + cr[i]) * 128) / 255);
  return [
    [luma, luma, luma, 0],
    [...cb, 0],
    [...cr, 0],
    [...offsets, 1],
  ].flat();
}

/** Sets up the shaders, one triangle that covers the canvas, and a texture for each plane. */
function prepare(gl: WebGLRenderingContext): WebGLProgram {
  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, VERTICES],
    [gl.FRAGMENT_SHADER, FRAGMENTS],
  ] as const) {
    const shader = gl.createShader(type) as WebGLShader;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 3, -1, -1, 3), gl.STATIC_DRAW);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.enableVertexAttribArray(0);
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  for (let unit = 0; unit < 3; unit++) {
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, wrap, gl.CLAMP_TO_EDGE);
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
      gl.texParameteri(gl.TEXTURE_2D, filter, unit ? gl.LINEAR : gl.NEAREST);
  }
  return program;
}

export function webglPainter(gl: WebGLRenderingContext): (frame: Frame) => void {
  const program = prepare(gl);
  const [planes, size, chromaScale, chromaOffset, toRgb, rgba] = [
    'planes',
    'size',
    'chromaScale',
    'chromaOffset',
    'toRgb',
    'rgba',
  ].map((name) => gl.getUniformLocation(program, name));
  gl.uniform1iv(planes, [0, 1, 2]);

  return (frame) => {
    const layout = frame.format === 'RGBA' ? gl.RGBA : gl.LUMINANCE;
    frame.planes.forEach(({ data, width, height }, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.texImage2D(gl.TEXTURE_2D, 0, layout, width, height, 0, layout, gl.UNSIGNED_BYTE, data);
    });
    const chroma = frame.planes[frame.planes.length - 1];
    const [across, down] = chromaShifts(frame.format).map((shift) => 1 << shift);
    const siting = frame.colorSpace.chromaSiting ?? 'center';
    const shift = (factor: number, cosited: boolean, count: number): number =>
      cosited ? (0.5 - 0.5 / factor) / count : 0;
    gl.uniform2f(size, frame.width, frame.height);
    gl.uniform2f(chromaScale, 1 / (across * chroma.width), 1 / (down * chroma.height));
    gl.uniform2f(
      chromaOffset,
      shift(across, siting !== 'center', chroma.width),
      shift(down, siting === 'topleft', chroma.height),
    );
    gl.uniformMatrix4fv(toRgb, false, colorMatrix(frame));
    gl.uniform1i(rgba, +(frame.format === 'RGBA'));
    gl.viewport(0, 0, frame.width, frame.height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  };
}

/** Where there is no graphics card, WebGL is emulated, and far slower than converting the frames ourselves. */
export function hasQuickWebgl(): boolean {
  const gl = document.createElement('canvas').getContext('webgl');
  const names = gl?.getExtension('WEBGL_debug_renderer_info');
  const renderer = names ? String(gl?.getParameter(names.UNMASKED_RENDERER_WEBGL)) : '';
  // A page may have only a few contexts at once.
  gl?.getExtension('WEBGL_lose_context')?.loseContext();
  return gl !== null && !/SwiftShader|llvmpipe|Basic Render/.test(renderer);
}
