// Small operations on lists and maps that JavaScript lacks.

/**
 * Appends an item to the list that a map holds under a key, and starts that list if there is none.
 * @type {<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item) => void}
 */
export function appendUnder(lists, key, item) {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/**
 * Returns the items with a new separator between every two of them.
 * @type {<Item>(items: Item[], makeSeparator: () => Item) => Item[]}
 */
export const separated = (items, makeSeparator) => items.flatMap((item) => [makeSeparator(), item]).slice(1);

/** @type {(numbers: number[]) => number[]} */
export const ascending = (numbers) => [...numbers].sort((a, b) => a - b);
