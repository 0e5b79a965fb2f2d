/** In pixels. */
export const CONTENT_WIDTH = 1000;
export const GRID_GAP = 20;

export const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --desk: #f4f5f7; --ink: #1c2128; --faint: #57606a; --rule: #d8dce1; --warn: #9a4a00 }
@media screen and (prefers-color-scheme: dark) {
  :root { --paper: #1a1e24; --desk: #0f1216; --ink: #e6eaef; --faint: #a0a9b4; --rule: #363d46; --warn: #f0a860 }
}
body { margin: 0; background: var(--desk); color: var(--ink); font: 15px/1.5 system-ui, sans-serif }
main { max-width: ${CONTENT_WIDTH + 58}px; margin: 0 auto; padding: 36px 16px }
header { padding: 0 29px 8px }
h1 { margin: 0; font-size: 28px; line-height: 1.2; overflow-wrap: anywhere }
h2 { margin: 0; font-size: 19px }
h3 { margin: 0; font-size: 14px; overflow-wrap: anywhere }
p { margin: 4px 0 0; color: var(--faint) }
section { margin: 20px 0; padding: 22px 28px 26px; background: var(--paper); border: 1px solid var(--rule); border-radius: 10px }
section > * + :not(p) { margin-top: 18px !important }
section > h3 + * { margin-top: 6px !important }
footer { padding: 0 29px; color: var(--faint); font-size: 13px }
dl { display: flex; flex-wrap: wrap; gap: 10px 40px; margin: 20px 0 0 }
dt { color: var(--faint); font-size: 13px }
dd { margin: 0; font-size: 17px; font-weight: 600; overflow-wrap: anywhere }
summary { cursor: pointer; font-weight: 600 }
details > :not(summary) { margin-top: 10px !important }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
caption { padding-bottom: 4px; text-align: left; font-size: 14px; font-weight: 600 }
th, td { padding: 5px 8px; text-align: right; white-space: nowrap; border-bottom: 1px solid var(--rule) }
thead th { color: var(--faint); font-weight: 600; white-space: normal; vertical-align: bottom }
tbody th { font-weight: 500 }
tr > :first-child { padding-left: 0; text-align: left }
small { color: var(--faint); font-size: 12px; font-weight: 400 }
td small { display: inline-block; min-width: 3.7em; margin-left: 0.4em; text-align: left }
.scroll { overflow-x: auto }
.warning { color: var(--warn); font-weight: 600 }
.grid { display: flex; flex-wrap: wrap; gap: ${GRID_GAP}px }
.grid > div { max-width: 100%; break-inside: avoid }
.grid h3, .grid small { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
@media (max-width: 600px) { section { padding: 16px } header, footer { padding: 0 17px } }
@media print { body { background: none } main { padding: 0 } figure, table { break-inside: avoid } }
`;
