export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f5f1; --card: #fff; --ink: #1c2128; --soft: #616a75; --line: #e3e1da; --wash: #f2f1ec; --link: #1d5fae;
}
@media (prefers-color-scheme: dark) {
  :root { --page: #14171b; --card: #1c2026; --ink: #e6e8eb; --soft: #9aa3ae; --line: #30363e; --wash: #262b33; --link: #7db4f5; }
}
.is-global, .verdict-global { --tone: #17876d; }
.is-done, .verdict-at-least-local { --tone: #4f9bcb; }
.is-needs-constant { --tone: #3d56b2; }
.is-impossible { --tone: #8655b8; }
.is-undecided, .verdict-local { --tone: #e3bb3f; }
.is-timeout { --tone: #e3893a; }
.is-unsupported { --tone: #a7aeb7; }
.is-invalid { --tone: #606975; }
.is-failed { --tone: #c92f3d; }
.verdict-non { --tone: #d9634c; }

* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.45 system-ui, sans-serif; }
main { max-width: 1280px; margin: auto; padding: 36px 24px 64px; display: grid; gap: 20px; grid-template-columns: minmax(0, 1fr); }
h1 { margin: 2px 0 6px; font-size: 28px; line-height: 1.2; overflow-wrap: anywhere; }
header p { margin: 0; color: var(--soft); }
.product { font-size: 12px; font-weight: 600; letter-spacing: .08em; text-transform: uppercase; }
a { color: var(--link); }
small { color: var(--soft); font-size: 13px; font-weight: 400; }
button { all: unset; box-sizing: border-box; cursor: pointer; }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
i { display: block; background: var(--tone); print-color-adjust: exact; }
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
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 7px 12px; border-top: 1px solid var(--line); text-align: left; }
th:first-child, td:first-child { padding-left: 18px; }
th { position: sticky; top: 0; background: var(--wash); font-size: 13px; font-weight: 600; white-space: nowrap; cursor: pointer; }
th::after { content: "↕"; display: inline-block; width: 14px; text-align: right; opacity: .3; }
th[aria-sort]::after { content: "↑"; opacity: 1; }
th[aria-sort="descending"]::after { content: "↓"; }
.number { text-align: right; }
td.number { padding-right: 26px; }
tbody tr { cursor: pointer; }
.open { display: block; max-width: 300px; color: var(--link); }
.open, td.reason { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
td.reason { width: 100%; max-width: 0; min-width: 160px; color: var(--soft); }
.shares { display: flex; width: 110px; height: 9px; border-radius: 3px; overflow: hidden; }
.shares i { min-width: 2px; }
@media (max-width: 1150px) { .scroller { overflow-x: auto; } }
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
article .reason { padding: 8px 12px; border-left: 3px solid var(--soft); background: var(--wash); }
pre, dd { font: 13px/1.6 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: 0; padding: 10px 14px; border-radius: 6px; background: var(--wash); overflow-x: auto; }
dl, ul { margin: 0; }
ul { padding-left: 20px; }
dd { margin: 2px 0 8px 16px; }
`;
