/** An element of index.html. */
export function element<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

/** Shows the text, or hides the element if there is none. */
export function showNote(target: HTMLElement, text: string): void {
  target.textContent = text;
  target.hidden = text === "";
}
