/** The colours and type of every page. An element with the class of a status or a verdict gets its colour as --tone. */
export const THEME = `
:root { color-scheme: light dark; --page: #fff; --card: #fff; --ink: #1c2733; --soft: #566573; --line: #dde3e9; --wash: #f4f6f8; --accent: #0b6a8f; }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #14171b; --card: #1c2026; --ink: #e6e8eb; --soft: #9aa3ae; --line: #30363e; --wash: #262b33; --accent: #7dc0e8; }
}
.is-global, .verdict-global { --tone: #17876d; } .is-done, .verdict-at-least-local { --tone: #4f9bcb; }
.is-needs-constant { --tone: #3d56b2; } .is-impossible { --tone: #8655b8; } .is-undecided, .verdict-local { --tone: #e3bb3f; }
.is-timeout, .caution { --tone: #e3893a; } .is-unsupported, .verdict-open { --tone: #a7aeb7; } .is-invalid { --tone: #606975; }
.is-failed { --tone: #c92f3d; } .verdict-non { --tone: #d9634c; }
* { box-sizing: border-box; print-color-adjust: exact; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, "Segoe UI", Roboto, Helvetica, Arial, sans-serif; }
h1 { margin: 2px 0 10px; font-size: 28px; line-height: 1.2; overflow-wrap: anywhere; }
a { color: var(--accent); }
ul { margin: .25rem 0; padding-left: 1.2rem; }
table { width: 100%; border-collapse: collapse; }
figure { margin: 0; break-inside: avoid; }
small, .aside { color: var(--soft); font-size: .875em; font-weight: 400; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
p.eyebrow { margin: 0; color: var(--accent); font-size: 12px; font-weight: 600; letter-spacing: .08em; text-transform: uppercase; }
`;
