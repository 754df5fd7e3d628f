export const STYLE = `
main { max-width: 1280px; margin: auto; padding: 36px 24px 64px; display: grid; gap: 20px; grid-template-columns: minmax(0, 1fr); }
h1 + p { margin: 0; color: var(--soft); }
button { all: unset; box-sizing: border-box; cursor: pointer; }
i { display: block; background: var(--tone); }
.count, .number { font-variant-numeric: tabular-nums; }
.mark { white-space: nowrap; }
.mark::before { content: ""; display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 3px; background: var(--tone); }
.legend { display: flex; flex-wrap: wrap; gap: 4px 16px; margin: 0; color: var(--soft); font-size: 13px; }
figure, .models, .total, details { margin: 0; background: var(--card); border: 1px solid var(--line); border-radius: 10px; }

.totals { display: grid; gap: 20px; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); }
.total { padding: 14px 18px; color: var(--soft); font-size: 14px; }
.total b { display: block; color: var(--ink); font-size: 28px; line-height: 1.25; }
.charts { display: grid; gap: 20px; grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); }
figure { padding: 16px 18px; }
figcaption { margin-bottom: 10px; font-weight: 600; }
figcaption small, .status-bar small { margin-left: 6px; }
.status-bar { display: grid; grid-template-columns: 1fr auto; gap: 3px 12px; width: calc(100% + 16px); margin: 0 -8px; padding: 6px 8px 9px; border-radius: 6px; }
.status-bar b { font-weight: 500; }
.status-bar:hover, .status-bar[aria-pressed="true"], tbody tr:hover { background: var(--wash); }
.track { grid-column: 1 / -1; }
.track i { height: 9px; min-width: 3px; border-radius: 3px; }
.sizes { display: flex; flex-direction: column; }
.columns { flex: 1; display: flex; gap: 3%; min-height: 210px; margin-bottom: 10px; }
.column { flex: 1; display: flex; flex-direction: column; gap: 4px; text-align: center; white-space: nowrap; }
.plot { flex: 1; position: relative; margin-top: 22px; border-bottom: 1px solid var(--line); }
.stack { position: absolute; inset: auto 0 0; display: flex; flex-direction: column-reverse; }
.stack .count { position: absolute; inset: auto 0 100%; font-size: 13px; }

.filters { display: flex; flex-wrap: wrap; align-items: center; gap: 10px; padding: 14px 18px; }
.filters .legend { margin-left: auto; }
input, select { padding: 7px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--card); color: inherit; font: inherit; }
input { width: 260px; max-width: 100%; }
output { color: var(--soft); font-size: 13px; }
table { font-size: 14px; }
th, td { padding: 7px 12px; border-top: 1px solid var(--line); text-align: left; }
th:first-child, td:first-child { padding-left: 18px; }
th { position: sticky; top: 0; background: var(--wash); font-size: 13px; font-weight: 600; white-space: nowrap; cursor: pointer; }
th::after { content: "↕"; display: inline-block; width: 14px; text-align: right; opacity: .3; }
th[aria-sort]::after { content: "↑"; opacity: 1; }
th[aria-sort="descending"]::after { content: "↓"; }
.number { text-align: right; }
td.number { padding-right: 26px; }
tbody tr { cursor: pointer; }
.open { display: block; max-width: 300px; color: var(--accent); }
.open, td.reason { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
td.reason { width: 100%; max-width: 0; min-width: 160px; color: var(--soft); }
.shares { display: flex; width: 110px; height: 9px; border-radius: 3px; overflow: hidden; }
.shares i { min-width: 2px; }
@media (max-width: 1150px) { .scroller { overflow-x: auto; } }
#more { display: block; width: 100%; padding: 10px; border-top: 1px solid var(--line); color: var(--accent); text-align: center; }
#more[hidden] { display: none; }
details { padding: 12px 18px; }
summary { cursor: pointer; }

dialog { width: min(780px, 100%); max-width: none; height: 100%; max-height: none; margin: 0 0 0 auto; padding: 0; border: 0; background: var(--card); color: inherit; }
dialog::backdrop { background: #0007; }
dialog form { position: sticky; top: 0; height: 0; text-align: right; }
dialog form button { margin: 20px; padding: 5px 12px; border: 1px solid var(--line); border-radius: 6px; background: var(--card); }
article { min-height: 100%; padding: 22px 28px 40px; overflow-wrap: anywhere; }
article h2 { margin: 0 80px 0 0; font-size: 22px; }
article h3 { margin: 22px 0 6px; color: var(--soft); font-size: 12px; letter-spacing: .06em; text-transform: uppercase; }
article a { margin-left: 12px; }
article .reason { padding: 8px 12px; border-left: 3px solid var(--tone, var(--soft)); background: var(--wash); }
pre, dd { font: 13px/1.6 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: 0; padding: 10px 14px; border-radius: 6px; background: var(--wash); overflow-x: auto; }
dl { margin: 0; }
dd { margin: 2px 0 8px 16px; }
`;
