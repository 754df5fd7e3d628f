/** Text for XML or HTML, in an element or a quoted attribute. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\n\t]|[\ufffe\uffff]/gu, "\ufffd");
}
