/** The curves differ in width and dashes as well as in colour, so that they show through each other and print well. */
export const STYLE = `
main { max-width: 62rem; margin: 0 auto; padding: 2.5rem 1.25rem; overflow-wrap: break-word; }
h2 { margin: 2.75rem 0 1rem; padding-bottom: .4rem; border-bottom: 1px solid var(--line); font-size: 1.3rem; break-after: avoid; }
h3 { margin: 0 0 .5rem; font-size: .95rem; color: var(--soft); }
p { margin: .75rem 0; }
code { font-size: .85rem; overflow-wrap: anywhere; }
footer { margin-top: 3rem; padding-top: 1rem; border-top: 1px solid var(--line); }
.katex { font-size: 1.15em; }
.outcome, .caution { padding: .5rem 1.1rem; border-left: 4px solid var(--tone); border-radius: 0 8px 8px 0; }
.caution { margin: .75rem 0; }
.caution h3 { margin: .3rem 0 0; color: inherit; }
.caution p { margin: .3rem 0; }
.is-pending { --tone: var(--accent); }
.card h4 { margin: .9rem 0 .2rem; padding-top: .7rem; border-top: 1px solid var(--line); font-size: .925rem; }
.card summary { margin-top: .9rem; color: var(--accent); cursor: pointer; }
.facts { display: grid; grid-template-columns: fit-content(40%) minmax(0, 1fr); align-items: baseline; gap: .3rem .9rem; margin: 0; }
.facts dt { color: var(--soft); font-size: .875rem; }
.facts dd { margin: 0; padding: .15rem 0; overflow: auto hidden; }
.outcome p { margin: .4rem 0; }
.outcome p:first-child { font-size: 1.1rem; font-weight: 600; }
.pair, .panels { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(22rem, 100%), 1fr)); gap: 1rem 1.25rem; }
.panels { align-items: center; gap: 1rem 2rem; }
.panels.small { grid-template-columns: repeat(auto-fill, minmax(min(22rem, 100%), 1fr)); }
.card { min-width: 0; padding: 1rem 1.1rem; border: 1px solid var(--line); border-radius: 10px; break-inside: avoid; }
.card.accent { border-color: var(--accent); }
.card.accent h3 { color: var(--accent); }
.scroll { overflow-x: auto; }
.equations th, .equations td { padding: .4rem .25rem; vertical-align: baseline; font-weight: 400; }
.equations th, .equations td:nth-child(2) { width: 1%; text-align: right; white-space: nowrap; }
.equations th { padding-left: .6rem; }
.equations .katex .base { margin: .12rem 0; }
.equations tr:has(.mfrac) > * { padding-block: .7rem; }
.equations .output { background: var(--wash); }
.verdicts th, .verdicts td { padding: .6rem .75rem .6rem 0; border-bottom: 1px solid var(--line); text-align: left; }
.verdicts th[scope=row] { width: 40%; }
.verdicts .aside { display: block; margin-top: .15rem; }
th[scope=col] { color: var(--soft); font-size: .875rem; }
.badge { display: inline-block; padding: .1rem .65rem; border-radius: 1rem; font-size: .875rem; }
.outcome, .caution, .badge { background: color-mix(in srgb, var(--tone) 18%, transparent); }
.chips { display: flex; flex-wrap: wrap; align-items: center; gap: .5rem; padding: 0; list-style: none; }
.chips li { max-width: 100%; padding: .3rem .9rem; border-radius: 8px; background: var(--wash); overflow-x: auto; overflow-y: hidden; }
.sets th, .sets td { padding: .3rem .5rem; border-bottom: 1px solid var(--line); text-align: right; font-variant-numeric: tabular-nums; }
.sets th[scope=row] { text-align: left; font-weight: 400; }
.sets td { color: var(--soft); }
.sets .changed { color: var(--ink); font-weight: 600; }
.key h3 { margin: .9rem 0 0; }
.key p { margin: .2rem 0 .6rem; font-size: .925rem; }
.value { white-space: nowrap; }
figcaption { margin-bottom: .25rem; color: var(--soft); font-size: .925rem; font-weight: 600; }
figure > svg { display: block; width: 100%; }
figure > svg text { fill: var(--soft); font-size: 12px; }
.swatch { width: 44px; height: 12px; }
.grid { stroke: var(--line); }
.curve { fill: none; stroke-linejoin: round; }
.set-0 { stroke: #5aa9e0; stroke-opacity: .6; stroke-width: 8; stroke-linecap: round; }
.set-1 { stroke: #d55e00; stroke-width: 4; stroke-dasharray: 10 14; }
.set-2 { stroke: #007a5a; stroke-dasharray: 0 24; stroke-dashoffset: 7; stroke-linecap: round; stroke-width: 6; }
.set-3 { stroke: var(--ink); stroke-width: 1; }
.alone { stroke: var(--accent); stroke-width: 2.5; }
.new { stroke: var(--ink); stroke-width: 2; stroke-dasharray: 6 5; }
`;
