import type { Condition } from "../../../../batch/cloud/services.ts";

export interface StoredObject {
  readonly body: string;
  /** As in S3, it is a function of the content. */
  readonly version: string;
  readonly writtenAt: number;
}

const folderOf = (key: string) => key.slice(0, key.lastIndexOf("/") + 1);

/** The objects of an S3 bucket. It lists only a folder's own keys, which is all that the executor asks for. */
export class Bucket {
  readonly objects = new Map<string, StoredObject>();
  readonly #folders = new Map<string, Set<string>>();

  /** False if the condition fails. */
  put(key: string, body: string, writtenAt: number, condition?: Condition): boolean {
    const old = this.objects.get(key);
    if (condition && ("ifAbsent" in condition ? old : old?.version !== condition.ifVersion)) return false;
    this.objects.set(key, { body, version: body, writtenAt });
    if (!old) this.#folders.set(folderOf(key), (this.#folders.get(folderOf(key)) ?? new Set<string>()).add(key));
    return true;
  }

  remove(key: string): void {
    this.objects.delete(key);
    this.#folders.get(folderOf(key))?.delete(key);
  }

  listPage(prefix: string, after: string, size: number): { keys: string[]; next?: string } {
    const rest = [...(this.#folders.get(prefix) ?? [])].filter((key) => key > after).sort();
    return { keys: rest.slice(0, size), next: rest.length > size ? rest[size - 1] : undefined };
  }
}
