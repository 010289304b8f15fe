export interface Paged<Item> {
  items: Item[]
  /** The page's number, counted from 1. */
  page: number
  pages: number
}

/** A number that is out of range, or no number at all, gives the nearest page. */
export function pageOf<Item>(all: readonly Item[], asked: string, size: number): Paged<Item> {
  const pages = Math.max(1, Math.ceil(all.length / size))
  const page = Math.min(pages, Math.max(1, Number.parseInt(asked, 10) || 1))
  return { items: all.slice((page - 1) * size, page * size), page, pages }
}
