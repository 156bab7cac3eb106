/** The element's own style. `--ratio` and the host's size come from the file. */
export const STYLE = `
:host { display: inline-block; position: relative; container-type: size; overflow: hidden; color: #fff; background: #000 }
:host([hidden]), [hidden] { display: none !important }
canvas { position: absolute; inset: 0; margin: auto; width: min(100cqw, 100cqh * var(--ratio)); aspect-ratio: var(--ratio) }
.controls { position: absolute; inset: 0; display: flex; align-items: end; font: 13px system-ui, sans-serif; transition: opacity .3s }
.controls.idle:not(:has(:focus-visible)) { opacity: 0; cursor: none }
.controls.idle:not(:has(:focus-visible)) > * { pointer-events: none }
.bar { display: flex; flex: 1; min-width: 0; align-items: center; padding: 16px 4px 0; background: linear-gradient(#0000, #000c 70%) }
button { flex: none; width: 44px; height: 44px; padding: 11px; border: 0; border-radius: 8px; color: inherit; background: none; cursor: pointer }
button:hover { background: #fff3 }
button:disabled, input:disabled { opacity: .4; cursor: default; background: none }
svg { display: block; fill: none; stroke: currentColor; stroke-width: 2; stroke-linecap: round; stroke-linejoin: round }
.play svg { fill: currentColor }
input { height: 44px; min-width: 0; margin: 0 6px; accent-color: #8ab4ff; cursor: pointer }
.seek { flex: 1; width: 0 }
.volume { width: 64px }
.time { padding: 0 6px; white-space: nowrap; font-variant-numeric: tabular-nums }
:focus-visible { outline: 2px solid #8ab4ff; outline-offset: -2px }
.notice { position: absolute; top: 8px; left: 8px; right: 8px; width: fit-content; margin: 0; padding: 5px 10px; border-radius: 6px;
  font: 13px/1.4 system-ui, sans-serif; overflow-wrap: anywhere; background: #000c }
.notice:empty { padding: 0 }
@container (max-width: 420px) { .volume { display: none } }
@container (max-width: 280px) { .time { display: none } }
@media (prefers-reduced-motion) { .controls { transition: none } }
`;
